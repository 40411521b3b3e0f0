// The rules once more, written the slow and obvious way and sharing no code with the solver.
import { descriptorsOfSet } from "@plugbus/pnp-format";

const line = (irq) => (irq === 2 ? 9 : irq);

export function startsOf(descriptor) {
  if (descriptor.kind === "irq") return [...new Set(descriptor.lines.map(line))];
  if (descriptor.kind === "dma") return descriptor.channels;
  if (descriptor.align === 0) return [descriptor.min];
  const starts = [];
  for (let start = descriptor.min; start <= descriptor.max; start += descriptor.align) {
    starts.push(start);
  }
  return starts;
}

const isEmpty = (descriptor) =>
  (descriptor.size ?? (descriptor.lines ?? descriptor.channels).length) === 0;

const use = (descriptor, start, device) => ({
  kind: descriptor.kind,
  start,
  size: descriptor.size ?? 1,
  decode: descriptor.decode,
  shareable: descriptor.shareable,
  device,
});

const overlap = (a, b, shift = 0) =>
  a.start + shift < b.start + b.size && b.start < a.start + shift + a.size;

function aliasHits(a, b) {
  if (a.kind !== "io" || a.decode !== 10 || a.start + a.size > 0x400) return false;
  if (b.ignoresAliases || a.device === b.device) return false;
  for (let shift = 0x400; shift < b.start + b.size; shift += 0x400) {
    if (overlap(a, b, shift)) return true;
  }
  return false;
}

export function conflict(a, b) {
  if (a.kind !== b.kind || (a.shareable && b.shareable)) return false;
  return overlap(a, b) || aliasHits(a, b) || aliasHits(b, a);
}

function keepsPin(pin = {}, set, descriptors, starts) {
  if (pin.set !== undefined && pin.set !== (set ?? 0)) return false;
  return ["io", "mem", "irq", "dma"].every((kind) => {
    const got = starts.filter((_, index) => descriptors[index].kind === kind);
    const wanted = (pin[kind] ?? []).map((value) => (kind === "irq" ? line(value) : value));
    return wanted.every((value, index) => value === null || value === got[index]);
  });
}

/** Everything that is wrong with a solution. */
export function faultsOf(problem, solution) {
  const faults = [];
  const used = [...problem.reservations];
  solution.assignments.forEach((assignment, device) => {
    if (!assignment) return;
    const { name, options, pin, skip } = problem.devices[device];
    const { set, values } = assignment;
    const descriptors = descriptorsOfSet(options, set);
    const starts = values.map((value) => value?.start);
    if (skip) faults.push(`${name} was to be skipped`);
    if (set === null ? options.priorities.length > 0 : !(set in options.priorities)) {
      faults.push(`${name} has no set ${set}`);
    }
    if (!keepsPin(pin, set, descriptors, starts)) faults.push(`${name} breaks its pin`);
    descriptors.forEach((descriptor, index) => {
      const value = values[index];
      if (!value) {
        if (!isEmpty(descriptor) && !descriptor.optional) faults.push(`${name} lacks ${index}`);
        return;
      }
      const mine = use(descriptor, value.start, device);
      const isOffered =
        descriptor.align === 1 && value.start >= descriptor.min
          ? value.start <= descriptor.max
          : startsOf(descriptor).includes(value.start);
      if (!isOffered || value.size !== mine.size || value.kind !== mine.kind) {
        faults.push(`${name} does not offer ${JSON.stringify(value)}`);
      }
      if (used.some((other) => conflict(mine, other))) {
        faults.push(`${name} conflicts at ${JSON.stringify(value)}`);
      }
      used.push(mine);
    });
  });
  return faults;
}

/** The criteria, the most important first; more is better. Those left out have no setting. */
export function scoreOf(problem, settings) {
  const score = [0, 0, 0, 0];
  settings.forEach((setting, index) => {
    if (!setting) return;
    const { options, pin, required, present } = problem.devices[index];
    const { set, values } = setting;
    const starts = values.map((value) => value?.start);
    if (required || pin) score[0]++;
    score[1]++;
    if (!keepsPin(present, set, descriptorsOfSet(options, set), starts)) score[2]--;
    score[3] -= options.priorities[set] ?? 0;
  });
  return score;
}

/** Every complete setting of one device. */
function settingsOf({ options, pin, skip }, device) {
  const sets = options.priorities.length > 0 ? [...options.priorities.keys()] : [null];
  return (skip ? [] : sets).flatMap((set) => {
    const descriptors = descriptorsOfSet(options, set);
    let combinations = [[]];
    for (const descriptor of descriptors) {
      const starts = isEmpty(descriptor) ? [] : [...startsOf(descriptor)];
      if (isEmpty(descriptor) || descriptor.optional) starts.push(undefined);
      combinations = combinations.flatMap((some) => starts.map((start) => [...some, start]));
    }
    return combinations
      .filter((starts) => keepsPin(pin, set, descriptors, starts))
      .map((starts) => ({
        set,
        values: starts.map((start) => ({ start })),
        uses: starts.flatMap((start, index) =>
          start === undefined ? [] : use(descriptors[index], start, device),
        ),
      }))
      .filter(({ uses }) => uses.every((a, i) => uses.slice(0, i).every((b) => !conflict(a, b))));
  });
}

/** The best score of any plan, by trying them all. */
export function bruteForce(problem) {
  const settings = problem.devices.map(settingsOf);
  let best;
  function visit(chosen, used) {
    if (chosen.length === settings.length) {
      const score = scoreOf(problem, chosen);
      const gain = best && score.map((amount, index) => amount - best[index]).find(Boolean);
      if (!best || gain > 0) best = score;
      return;
    }
    for (const setting of settings[chosen.length]) {
      const { uses } = setting;
      if (uses.some((a) => used.some((b) => conflict(a, b)))) continue;
      visit([...chosen, setting], [...used, ...uses]);
    }
    visit([...chosen, null], used);
  }
  visit([], problem.reservations);
  return best;
}

export function canCoexist(problem, devices, reservations) {
  const [, configured] = bruteForce({
    devices: devices.map((index) => problem.devices[index]),
    reservations: reservations.map((index) => problem.reservations[index]),
  });
  return configured === devices.length;
}
