import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { explainAll, solve } from "../src/index.js";
import { branchAndCut } from "../src/search.js";
import { solveInStages } from "../src/solve.js";
import { device, dma, held, io, irq, mem } from "./builders.js";
import { bruteForce, canCoexist, faultsOf, scoreOf } from "./rules.js";

const settings = { seed: 1994, numRuns: Number(process.env.PLUGBUS_RUNS ?? 600) };
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 7 }, arbitrary);

// Everything crowds round one place, its aliases and the 0x400 boundary, so that most cases clash.
const address = fc
  .tuple(fc.constantFrom(0x3f8, 0x3f8, 0x7f8, 0xbf8), fc.nat(8))
  .map(([base, offset]) => base + offset);
const decode = fc.constantFrom(10, 16);
const ports = fc
  .tuple(
    address,
    fc.nat(4),
    fc.integer({ min: -1, max: 6 }),
    fc.constantFrom(0, 2, 2, 3, 4),
    decode,
  )
  .map(([min, size, room, align, decode]) => io(min, size, { max: min + room, align, decode }));
const memory = fc
  .tuple(fc.nat(3), fc.integer({ min: 1, max: 3 }), fc.nat(2))
  .map(([start, size, room]) => mem(0xfffffff0 + start, size, { max: 0xfffffff0 + start + room }));
const lines = fc
  .tuple(fc.subarray([2, 5, 9, 10, 20], { maxLength: 3 }), rarely(fc.constant(true)), fc.nat(3))
  .map(([lines, optional, shared]) => irq(lines, { optional, shareable: shared === 0 }));
const channels = fc.subarray([0, 1, 3]).map(dma);

const reservation = fc.oneof(
  fc
    .tuple(address, fc.integer({ min: 1, max: 3 }), decode, fc.boolean())
    .map(([start, size, decode, ignoresAliases]) =>
      held("ports", "io", start, size, ignoresAliases ? { ignoresAliases } : { decode }),
    ),
  fc
    .tuple(fc.constantFrom(2, 5, 9), fc.boolean())
    .map(([line, shareable]) => held("line", "irq", line, 1, { shareable })),
  fc.constant(held("channel", "dma", 1)),
);

function problems(descriptor) {
  const some = (maxLength) => fc.array(descriptor, { maxLength });
  const request = fc
    .record({
      common: some(1),
      sets: fc.array(fc.tuple(fc.nat(2), some(2)), { maxLength: 3 }),
      required: rarely(fc.constant(true)),
      skip: rarely(fc.boolean()),
      present: rarely(fc.constantFrom({ set: 1 }, { irq: [5] }, { io: [0x3fc] })),
      pin: rarely(fc.constantFrom({ irq: [2] }, { dma: [null, 1] }, { io: [0x3fa] }, { set: 1 })),
    })
    .map(({ common, sets, ...wishes }) =>
      device("card", common, {
        sets: sets.map(([priority, all]) => [priority, ...all]),
        ...wishes,
      }),
    );
  return fc.record({
    devices: fc.array(request, { minLength: 2, maxLength: 5 }),
    reservations: fc.array(reservation, { maxLength: 3 }),
  });
}

const without = (items, item) => items.filter((other) => other !== item);

describe.each([
  ["ports", ports],
  ["lines and channels", fc.oneof(lines, channels)],
  ["all kinds", fc.oneof(ports, memory, lines, channels)],
])("beside brute force, with %s", (_, descriptor) => {
  test("the plan is valid and as good as the best", () => {
    const check = (problem) => {
      const solution = solve(problem);
      expect(faultsOf(problem, solution)).toEqual([]);
      expect(solution.optimal).toBe(true);
      expect(scoreOf(problem, solution.assignments)).toEqual(bruteForce(problem));
    };
    fc.assert(fc.property(problems(descriptor), check), settings);
  });

  test("so is that of the search among starts, which otherwise only hard problems reach", () => {
    const stages = [{ granularity: "starts", run: branchAndCut, allowance: (left) => left }];
    const check = (problem) => {
      const solution = solveInStages(problem, 1e8, stages);
      expect(faultsOf(problem, solution)).toEqual([]);
      expect(solution.optimal).toBe(true);
      expect(scoreOf(problem, solution.assignments)).toEqual(bruteForce(problem));
    };
    fc.assert(fc.property(problems(descriptor), check), {
      ...settings,
      numRuns: settings.numRuns / 2,
    });
  });

  test("an explanation cannot coexist, and could without any one of its parts", () => {
    let explained = 0;
    const check = (problem) => {
      const solution = solve(problem);
      explainAll(problem, solution).forEach((explanation, index) => {
        const isLeftOut = !solution.assignments[index] && !problem.devices[index].skip;
        expect(explanation !== null).toBe(isLeftOut);
        if (!explanation) return;
        explained++;
        const { devices, reservations, minimal, obstacles } = explanation;
        expect(minimal).toBe(true);
        expect(devices).toContain(index);
        expect(canCoexist(problem, devices, reservations)).toBe(false);
        for (const one of devices) {
          expect(canCoexist(problem, without(devices, one), reservations)).toBe(true);
        }
        for (const one of reservations) {
          expect(canCoexist(problem, devices, without(reservations, one))).toBe(true);
          expect(obstacles.map(({ by }) => by.reservation)).toContain(one);
        }
      });
    };
    fc.assert(fc.property(problems(descriptor), check), settings);
    expect(explained).toBeGreaterThan(settings.numRuns / 4);
  });

  test("the plan is valid wherever the budget runs out", () => {
    const check = (problem, budget) => {
      expect(faultsOf(problem, solve(problem, { budget }))).toEqual([]);
    };
    fc.assert(fc.property(problems(descriptor), fc.nat(1000), check), settings);
  });
});

// Ranges of mixed sizes and repeated cards are what no bottleneck explains.
test("crowded ports are planned as well as brute force plans them", () => {
  const crowded = fc
    .tuple(
      fc.constantFrom(0x200, 0x200, 0x600),
      fc.nat(7),
      fc.constantFrom(1, 2, 3, 4),
      fc.nat(2),
      decode,
    )
    .map(([base, at, size, room, decode]) =>
      io(base + 2 * at, size, { max: base + 2 * at + 3 * room, align: 3, decode }),
    );
  const set = fc.tuple(fc.nat(2), crowded, crowded);
  const card = fc
    .array(set, { minLength: 1, maxLength: 2 })
    .map((sets) => device("card", [], { sets }));
  const check = (devices, copies) => {
    const problem = { devices: [...devices, ...devices.slice(0, copies)], reservations: [] };
    const solution = solve(problem);
    expect(faultsOf(problem, solution)).toEqual([]);
    expect(scoreOf(problem, solution.assignments)).toEqual(bruteForce(problem));
  };
  const cards = fc.array(card, { minLength: 4, maxLength: 4 });
  fc.assert(fc.property(cards, fc.nat(2), check), { ...settings, numRuns: settings.numRuns / 4 });
});
