import { createRequire } from "node:module";
import { solve, type Problem } from "@plugbus/resource-solver";
import type { Highs } from "highs";
import { deviceWorth, formulate } from "./milp.js";

export interface Result {
  readonly ms: number;
  readonly objective: number;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

export function loadHighs(): Promise<Highs> {
  // The package describes its CommonJS build with the types of an ES module.
  const load = createRequire(import.meta.url)("highs") as () => Promise<Highs>;
  return load();
}

/** The median time of a whole `solve` call. */
export function runOurs(problem: Problem, runs: number): Result {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    solve(problem);
    return performance.now() - start;
  });
  const { assignments, optimal } = solve(problem);
  if (!optimal) throw new Error("plugbus did not prove its plan the best");
  let objective = 0;
  assignments.forEach((assignment, device) => {
    if (!assignment) return;
    const priorities = problem.devices[device]?.options.priorities ?? [];
    objective += (priorities[assignment.set ?? -1] ?? 0) - deviceWorth(problem);
  });
  return { ms: median(times), objective };
}

/**
 * The time of `run` alone: building the program and passing it in are not counted. Its presolve
 * helps on some machines and hurts on others, so it is tried both ways and the quicker counts.
 */
export function runHighs(highs: Highs, problem: Problem): Result {
  const program = formulate(problem);
  const results = ["on", "off"].map((presolve) =>
    highs.withModel(program, (model) => {
      model.options.set({ output_flag: false, mip_rel_gap: 0, presolve });
      const start = performance.now();
      model.run();
      return { ms: performance.now() - start, objective: Math.round(model.getObjectiveValue()) };
    }),
  );
  return results.reduce((quickest, result) => (result.ms < quickest.ms ? result : quickest));
}
