// What a user waits for: the survey, the best plan, its explanations and its suggestions.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { planMachine } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import { CLI } from "./command.js";
import { descriptionOf, problemOf, randomMachines, type CorpusMachine } from "./machines.js";
import { loadHighs, median, runHighs } from "./race.js";

const CARD_COUNTS = [3, 6, 12];
const MACHINES_PER_COUNT = 9;
const RUNS = 5;
const UNUSABLE_INPUT = 2;

function medianMs(action: () => unknown): number {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    action();
    return performance.now() - start;
  });
  return median(times);
}

function runNode(args: readonly string[], input = ""): void {
  const { status, stderr } = spawnSync(process.execPath, args, { input, encoding: "utf8" });
  if (status === null || status === UNUSABLE_INPUT) throw new Error(stderr);
}

function plannerOf(machine: CorpusMachine): () => ReturnType<typeof planMachine> {
  const description = readDescription(descriptionOf(machine), {
    readFile: (path) => readFileSync(path),
  });
  return () => planMachine(description, { quirks: false });
}

const highs = await loadHighs();
const groups = CARD_COUNTS.map((cards) =>
  randomMachines(cards, MACHINES_PER_COUNT, { repeats: false }),
);
// Both sides are compiled lazily, so both are warmed up.
for (const machine of groups.flat()) medianMs(plannerOf(machine));
for (const machine of groups[0] ?? []) runHighs(highs, problemOf(machine));

const nodeMs = median(CARD_COUNTS.map(() => medianMs(() => runNode(["-e", ""]))));
const rounded = (value: number): number => Number(value.toPrecision(3));
const table = groups.map((machines) => {
  const planners = machines.map(plannerOf);
  const ours = planners.map(medianMs);
  const theirs = machines.map((machine) => runHighs(highs, problemOf(machine)).ms);
  const command = machines.map((machine) =>
    medianMs(() => runNode([CLI, "plan", "--no-quirks", "-"], descriptionOf(machine))),
  );
  const devices = planners.flatMap((plan) => plan().devices);
  return {
    cards: machines[0]?.roms.length,
    "left out": devices.filter(({ configured }) => !configured).length,
    suggestions: devices.flatMap(({ suggestions }) => suggestions).length,
    "median ms": rounded(median(ours)),
    "worst ms": rounded(Math.max(...ours)),
    "highs median ms": rounded(median(theirs)),
    "ratio to highs": rounded(median(ours.map((ms, index) => (theirs[index] ?? NaN) / ms))),
    "command ms": rounded(median(command)),
  };
});
console.log("The whole plan in a running process, beside highs, which finds only the settings.");
console.log(`The command is a fresh process; an empty Node takes ${rounded(nodeMs)} ms to start.`);
console.table(table);
