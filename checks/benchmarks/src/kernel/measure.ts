/** How many plugins have started and stopped. It proves that a run did all of its work. */
export interface Tally {
  started: number;
  stopped: number;
}

export type Job = (size: number, tally: Tally) => unknown;

export interface Contender {
  readonly name: string;
  /** Starts independent plugins with one clean-up action each, then stops them all. */
  readonly devices: Job;
  /** Registers a chain of dependent plugins, last one first, then takes its first one away. */
  readonly chain: Job;
}

const MOST_SAMPLES = 15;
const FEWEST_SAMPLES = 3;
const BUDGET_MS = 6000;

export function heapInUse(): number {
  if (!globalThis.gc) throw new Error("Run this with node --expose-gc.");
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** Processor time, the collector's threads included. Other processes disturb it less than wall time. */
export function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** The milliseconds of one run, as the mean of `repeats` in a row. */
async function sample(job: Job, size: number, repeats = 1): Promise<number> {
  const tally = { started: 0, stopped: 0 };
  const start = cpuMilliseconds();
  for (let run = 0; run < repeats; run++) await job(size, tally);
  const total = size * repeats;
  if (tally.started !== total || tally.stopped !== total) {
    throw new Error(`Of ${total}, ${tally.started} started and ${tally.stopped} stopped.`);
  }
  return (cpuMilliseconds() - start) / repeats;
}

async function collect<T>(take: () => Promise<T>): Promise<T[]> {
  const samples: T[] = [];
  const deadline = performance.now() + BUDGET_MS;
  while (samples.length < (performance.now() < deadline ? MOST_SAMPLES : FEWEST_SAMPLES)) {
    samples.push(await take());
  }
  return samples;
}

/** The median milliseconds of one run, after a warm-up. */
export async function timeOf(job: Job, size: number): Promise<number> {
  // No contender pays for the garbage of the one before.
  heapInUse();
  await sample(job, size / 10);
  return median(await collect(() => sample(job, size)));
}

/**
 * Ten runs of one size against one run of ten times that size, in turns. Both start from a
 * collected heap and do the same amount of work, so both pay for their own garbage.
 */
export async function growthOf(
  job: Job,
  size: number,
): Promise<Record<"small" | "large" | "growth", number>> {
  await sample(job, size, 3);
  const pairs = await collect(async () => {
    heapInUse();
    const small = await sample(job, size, 10);
    heapInUse();
    return { small, large: await sample(job, size * 10) };
  });
  return {
    small: median(pairs.map(({ small }) => small)),
    large: median(pairs.map(({ large }) => large)),
    growth: median(pairs.map(({ small, large }) => large / small)),
  };
}
