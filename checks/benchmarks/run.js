// `npm run bench [-- NAME [ARGS]]`: one benchmark, or all, each in a process of its own.
import { join } from "node:path";
import { run } from "../../scripts/workspace.js";

const benchmarks = {
  kernel: "src/kernel/index.ts",
  solver: "src/solver/index.ts",
  plan: "src/solver/whole-plan.ts",
  boot: "src/boot.ts",
  disks: "src/disks.ts",
  repair: "src/repair.ts",
};

const [wanted, ...args] = process.argv.slice(2);
if (wanted !== undefined && !Object.hasOwn(benchmarks, wanted)) {
  console.error(`There is no benchmark "${wanted}". Try ${Object.keys(benchmarks).join(", ")}.`);
  process.exit(2);
}

for (const name of wanted === undefined ? Object.keys(benchmarks) : [wanted]) {
  console.log(`\n== ${name}`);
  const file = join(import.meta.dirname, benchmarks[name]);
  run(process.execPath, ["--expose-gc", "--import", "tsx", file, ...args], {
    cwd: import.meta.dirname,
  });
}
