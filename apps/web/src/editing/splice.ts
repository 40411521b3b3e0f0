/** How many characters two texts share at the start, and then at the end. */
export function commonEnds(a: string, b: string): { head: number; tail: number } {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return { head, tail };
}

function inkOffsets(text: string): number[] {
  return Array.from(text.matchAll(/\S/g), ({ index }) => index);
}

/**
 * Carries the difference between `before` and `after` over to `original`, which differs from
 * `before` only in white space. The caller has to check the result.
 */
export function carryOver(original: string, before: string, after: string): string {
  const { head, tail } = commonEnds(before, after);
  const [own, edited] = [inkOffsets(original), inkOffsets(after)];
  const inHead = edited.filter((offset) => offset < head).length;
  const inTail = edited.filter((offset) => offset >= after.length - tail).length;
  const headEnd = (offsets: number[]): number => (offsets[inHead - 1] ?? -1) + 1;
  const tailStart = (offsets: number[]): number => offsets[offsets.length - inTail] ?? Infinity;
  return (
    original.slice(0, headEnd(own)) +
    after.slice(headEnd(edited), tailStart(edited)) +
    original.slice(tailStart(own))
  );
}
