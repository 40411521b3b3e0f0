import { loadImage, romOf } from "@plugbus/card-image";
import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { explainAll, solve } from "../src/index.js";
import { held } from "./builders.js";
import { faultsOf, scoreOf } from "./rules.js";

const machines = () =>
  corpusText("plans.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

function problemOf({ roms, reserved }) {
  const devices = roms.flatMap((file) =>
    readCard(romOf(loadImage(corpusBytes("roms", file), { file }))).devices.map(({ options }) => ({
      name: file,
      options,
    })),
  );
  const reservations = Object.entries(reserved).flatMap(([kind, entries]) =>
    entries.map((entry) => {
      const [start, last = start] = String(entry).split("-").map(Number);
      return held("reserved", kind, start, last - start + 1);
    }),
  );
  const ports = [0x213, 0xa79].map((port) =>
    held("ISA PnP", "io", port, 1, { ignoresAliases: true }),
  );
  return { devices, reservations: [...reservations, ...ports] };
}

describe.skipIf(!hasCorpus)("machines of real cards", () => {
  test("all 100 get a valid plan with the known optimum, proved", () => {
    expect(machines()).toHaveLength(100);
    for (const machine of machines()) {
      const problem = problemOf(machine);
      const solution = solve(problem);
      const [, configured, , priorities] = scoreOf(problem, solution.assignments);
      expect(faultsOf(problem, solution)).toEqual([]);
      expect([solution.optimal, configured, Math.abs(priorities)]).toEqual([
        true,
        machine.configured,
        machine.prioritySum,
      ]);
    }
  });

  test("fifty cards take a small part of the budget, and all that are left out are explained", () => {
    const all = machines();
    const roms = all.flatMap((machine) => machine.roms);
    for (const first of [0, 100, 200]) {
      const problem = problemOf({ ...all[first % 3], roms: roms.slice(first, first + 50) });
      const solution = solve(problem, { budget: 1e7 });
      expect(faultsOf(problem, solution)).toEqual([]);
      expect(solution.optimal).toBe(true);
      if (first > 0) continue;
      const explained = explainAll(problem, solution).map(
        (explanation) => explanation?.minimal ?? false,
      );
      expect(explained).toEqual(solution.assignments.map((assignment) => assignment === null));
    }
  });
});
