// The driver core beside other plugin kernels, and Revocable beside Proxy.revocable.
// Arguments: any of "peers", "growth", "memory" and "access"; by default all.
import { accessTable } from "./access.js";
import { growthOf, heapInUse, timeOf } from "./measure.js";
import { peers } from "./peers.js";
import { bindAndRemove, layouts, plugbus, plugbusModules } from "./plugbus.js";

async function peerTable(): Promise<object[]> {
  const rows = [];
  for (const [job, size] of [
    ["devices", 10_000],
    ["chain", 1000],
  ] as const) {
    const ours = await timeOf(plugbus[job], size);
    rows.push({ job: `${job} ${size}`, kernel: "plugbus", ms: round(ours), "times plugbus": 1 });
    for (const peer of [plugbusModules, ...peers]) {
      const ms = await timeOf(peer[job], size);
      rows.push({
        job: `${job} ${size}`,
        kernel: peer.name,
        ms: round(ms),
        "times plugbus": round(ms / ours),
      });
    }
  }
  return rows;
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
