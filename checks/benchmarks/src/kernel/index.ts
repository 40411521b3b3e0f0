// The driver core beside other plugin kernels, and Revocable beside Proxy.revocable.
// Arguments: any of "peers", "growth", "memory" and "access"; by default all.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { accessTable } from "./access.js";
import { contenders, jobSizes } from "./contenders.js";
import { growthOf, heapInUse } from "./measure.js";
import { bindAndRemove, layouts, plugins } from "./plugbus.js";

/** Each contender gets a process of its own, so that none pays for another's heap or promise hooks. */
function timeAlone(kernel: string): typeof jobSizes {
  const script = fileURLToPath(new URL("time-contender.ts", import.meta.url));
  const args = [...process.execArgv, script, kernel];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })) as typeof jobSizes;
}

function peerTable(): object[] {
  const times = new Map(contenders.map(({ name }) => [name, timeAlone(name)]));
  return (["devices", "chain"] as const).flatMap((job) =>
    Array.from(times, ([kernel, { [job]: ms }]) => ({
      job: `${job} ${jobSizes[job]}`,
      kernel,
      ms: round(ms),
      "times definePlugin": round(ms / (times.get(plugins.name)?.[job] ?? NaN)),
    })),
  );
}

async function growthTable(): Promise<object[]> {
  const rows = [];
  for (const [job, layout] of Object.entries(layouts)) {
    const { small, large, growth } = await growthOf(bindAndRemove(layout), 10_000);
    rows.push({
      job,
      "10,000 ms": round(small),
      "100,000 ms": round(large),
      growth: round(growth),
    });
  }
  return rows;
}

function memoryTable(): object[] {
  const size = 100_000;
  return Object.entries(layouts).map(([job, layout]) => {
    const before = heapInUse();
    const [first] = layout(size, { started: 0, stopped: 0 });
    const bytes = (heapInUse() - before) / size;
    return { job, state: first?.state, "bytes a device": Math.round(bytes) };
  });
}

function round(value: number): number {
  return Number(value.toPrecision(3));
}

const tables = { access: accessTable, memory: memoryTable, growth: growthTable, peers: peerTable };
const wanted = process.argv.slice(2);
for (const [name, table] of Object.entries(tables)) {
  if (wanted.length === 0 || wanted.includes(name)) console.table(await table());
}
