import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Plan } from "@plugbus/machine";
import { corpusMachines, descriptionOf } from "./machines.js";

export const CLI: string = resolve(import.meta.dirname, "../../../../apps/cli/dist/main.js");
const UNUSABLE_INPUT = 2;

/** The `solveMs` of each corpus machine, from one fresh `plugbus plan` that is given them all. */
export function commandTimes(): number[] {
  const folder = mkdtempSync(join(tmpdir(), "plugbus-solver-"));
  try {
    const files = corpusMachines().map((machine, index) => {
      const file = join(folder, `${index}.json`);
      writeFileSync(file, descriptionOf(machine));
      return file;
    });
    const args = [CLI, "plan", "--json", "--no-quirks", ...files];
    const run = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: Infinity });
    if (run.status === UNUSABLE_INPUT || !run.stdout) throw new Error(run.stderr);
    const lines = run.stdout.trimEnd().split("\n");
    return lines.map((line) => (JSON.parse(line) as Plan).solveMs);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
