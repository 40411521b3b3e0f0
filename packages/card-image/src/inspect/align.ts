export type Pair<T> = readonly [before: T | undefined, after: T | undefined];

// Far more than one edit moves anything in a real card, and it keeps the time linear on garbage.
const LOOK_AHEAD = 24;

/** How many items to pass over on each side to reach the nearest two that match. */
function nextMatch(a: readonly string[], b: readonly string[]): [number, number] {
  for (let distance = 0; distance < a.length + b.length; distance++) {
    for (let skipA = 0; skipA <= distance; skipA++) {
      if (skipA < a.length && a[skipA] === b[distance - skipA]) return [skipA, distance - skipA];
    }
  }
  return [a.length, b.length];
}

/**
 * Pairs up two lists in order. Items with the same key go together; of those in between, as many as
 * can be are paired as changed, and the rest stand alone.
 */
export function align<T>(
  before: readonly T[],
  after: readonly T[],
  keyOf: (item: T) => string,
): Pair<T>[] {
  const [keysBefore, keysAfter] = [before.map(keyOf), after.map(keyOf)];
  const pairs: Pair<T>[] = [];
  let [a, b] = [0, 0];
  while (a < before.length || b < after.length) {
    const skips = nextMatch(
      keysBefore.slice(a, a + LOOK_AHEAD),
      keysAfter.slice(b, b + LOOK_AHEAD),
    );
    const [takeA, takeB] = skips[0] + skips[1] === 0 ? [1, 1] : skips;
    for (let step = 0; step < Math.max(takeA, takeB); step++) {
      pairs.push([
        step < takeA ? before[a + step] : undefined,
        step < takeB ? after[b + step] : undefined,
      ]);
    }
    a += takeA;
    b += takeB;
  }
  return pairs;
}
