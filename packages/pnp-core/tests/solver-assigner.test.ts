import { reservationsOf, solve } from "@plugbus/resource-solver";
import { descriptorsOfSet } from "@plugbus/pnp-format";
import { expect, test, vi } from "vitest";
import { solverAssigner } from "../src/assign/solver-assigner.js";
import { held, io, irq, options, set } from "./options.js";

const candidate = (name, ...items) => ({ name, options: options(...items), kept: [] });

/** Lets the candidates ask in the given order, each keeping what it gets. */
function askInTurn(assigner, candidates, order) {
  let waiting = candidates;
  const reservations = [];
  return order.map((name) => {
    const target = candidates.find((other) => other.name === name);
    const result = assigner.assign({ target, waiting, reservations: [...reservations] });
    if ("reason" in result) return result;
    waiting = waiting.filter((other) => other !== target);
    const descriptors = descriptorsOfSet(target.options, result.set);
    reservations.push(...reservationsOf(name, { descriptors, values: result.settings }));
    return result.settings.map(({ start }) => start);
  });
}

test("solves once for devices that take their parts one by one", () => {
  const counted = vi.fn(solve);
  const devices = [
    candidate("a", irq(5, 10, 11), io(0x300, 8, { decode: 10 })),
    candidate("b", irq(5, 10)),
    candidate("c", irq(5)),
  ];
  expect(askInTurn(solverAssigner(counted), devices, ["b", "a", "c"])).toEqual([
    [10],
    [11, 0x300],
    [5],
  ]);
  expect(counted).toHaveBeenCalledTimes(1);
});

test("solves again when a reservation comes or goes", () => {
  const assigner = solverAssigner();
  const target = candidate("a", irq(5, 10));
  const ask = (reservations) => assigner.assign({ target, waiting: [target], reservations });
  expect(ask([]).settings).toEqual([held("irq", 5)]);
  expect(ask([{ ...held("irq", 5), holder: "x" }]).settings).toEqual([held("irq", 10)]);
  expect(ask([]).settings).toEqual([held("irq", 5)]);
});

test("serves the device that asks first when either of two must go without", () => {
  const devices = [candidate("a", irq(5)), candidate("b", irq(5))];
  const [first, second] = askInTurn(solverAssigner(), devices, ["b", "a"]);
  expect(first).toEqual([5]);
  expect(second.reason).toMatch(/\bb\b/);
});

test("refuses a device that would cost two others, names them, and does not plan again", () => {
  const counted = vi.fn(solve);
  const devices = [candidate("a", irq(5), irq(7)), candidate("b", irq(5)), candidate("c", irq(7))];
  const [first, again] = askInTurn(solverAssigner(counted), devices, ["a", "a"]);
  expect(["b", "c"]).toEqual(expect.arrayContaining(first.rivals));
  expect(first.rivals).not.toEqual([]);
  expect(again).toEqual(first);
  expect(counted).toHaveBeenCalledTimes(2);
});

test("completes kept values from the set that offers them", () => {
  const target = {
    ...candidate("a", set(0), io(0x3f8, 8), irq(4), set(1), io(0x2f8, 8), irq(3)),
    kept: [held("io", 0x2f8, 8)],
  };
  expect(solverAssigner().assign({ target, waiting: [target], reservations: [] })).toEqual({
    set: 1,
    settings: [held("io", 0x2f8, 8), held("irq", 3)],
  });
});

test("does not blame the plan for what other devices hold already", () => {
  const devices = [candidate("a", irq(5), irq(7)), candidate("b", irq(5)), candidate("c", irq(7))];
  const refusal = askInTurn(solverAssigner(), devices, ["b", "c", "a"]).at(-1);
  expect(refusal).toEqual({ reason: expect.stringMatching(/\b[bc]\b/), rivals: [] });
});
