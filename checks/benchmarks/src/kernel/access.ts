import { Revocable } from "@plugbus/revocable";
import { cpuMilliseconds, median } from "./measure.js";

const CALLS = 1_000_000;
const ROUNDS = 7;

class Counter {
  count = 0;

  next(): number {
    return ++this.count;
  }
}

const revocable = new Revocable(new Counter());
const { proxy } = Proxy.revocable(new Counter(), {});
const { proxy: functionProxy } = Proxy.revocable((value: number) => value + 1, {});

// Each loop is a function of its own, so that no call site sees more than one contender.
const loops: Record<string, () => number> = {
  "Revocable.tryWith"() {
    let sum = 0;
    for (let call = 0; call < CALLS; call++)
      sum ^= revocable.tryWith((counter) => counter.next()) ?? 0;
    return sum;
  },
  "Revocable.tryAccess and drop"() {
    let sum = 0;
    for (let call = 0; call < CALLS; call++) {
      const guard = revocable.tryAccess();
      sum ^= guard?.value.next() ?? 0;
      guard?.drop();
    }
    return sum;
  },
  "Proxy.revocable, a method"() {
    let sum = 0;
    for (let call = 0; call < CALLS; call++) sum ^= proxy.next();
    return sum;
  },
  "Proxy.revocable, a bare function"() {
    let sum = 0;
    for (let call = 0; call < CALLS; call++) sum ^= functionProxy(call);
    return sum;
  },
};

export function accessTable(): object[] {
  const entries = Object.entries(loops).map(([access, loop]) => ({
    access,
    loop,
    samples: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { loop, samples } of entries) {
      const start = cpuMilliseconds();
      loop();
      samples.push(((cpuMilliseconds() - start) * 1e6) / CALLS);
    }
  }
  const ours = median(entries[0]?.samples ?? []);
  return entries.map(({ access, samples }) => ({
    access,
    "ns a call": Number(median(samples).toFixed(1)),
    "times tryWith": Number((median(samples) / ours).toFixed(1)),
  }));
}
