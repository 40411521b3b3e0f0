import fc from "fast-check";
import { expect, test } from "vitest";
import {
  boardReservations,
  breakTies,
  comparePlans,
  findClashes,
  findContests,
  remedyTester,
  solve,
} from "../src/index.js";
import { device, dma, held, io, irq, mem } from "./builders.js";
import { faultsOf, scoreOf } from "./rules.js";

const settings = { seed: 1991, numRuns: Number(process.env.PLUGBUS_RUNS ?? 300) };
const startsOf = ({ assignments }) =>
  assignments.map((one) => one?.resources.map(({ start }) => start));
const planned = (devices, reservations = []) => {
  const problem = { devices, reservations };
  return startsOf(breakTies(problem, solve(problem)));
};

const blaster = (lines) => [io(0x220, 16, { max: 0x260, align: 0x20 }), irq(lines), dma([1, 3])];

test("a Sound Blaster gets its defaults although another device comes first", () => {
  const network = device("network", [io(0x220, 32, { max: 0x260, align: 0x20 }), irq([5, 10])]);
  expect(planned([network, device("sound", blaster([5, 10]))])).toEqual([
    [0x240, 10],
    [0x220, 5, 1],
  ]);
});

test("another device changes its set for that, but only to one that is as good", () => {
  const network = (priority) =>
    device("network", [], {
      sets: [
        [1, irq([5])],
        [priority, irq([11])],
      ],
    });
  const sound = device("sound", blaster([5, 10]));
  expect(planned([network(1), sound])).toEqual([[11], [0x220, 5, 1]]);
  expect(planned([network(2), sound])).toEqual([[5], [0x220, 10, 1]]);
});

test("a short slot carries few lines, and an XT's IRQ 2 is line 2", () => {
  const card = (slot) => device("card", [irq([9, 10]), dma([0, 3])], { slot });
  expect(planned([card("8-bit")], boardReservations())).toEqual([[9, 3]]);
  expect(planned([card("xt"), card("xt")], boardReservations("xt"))).toEqual([[2, 3], undefined]);
  expect(planned([device("card", [mem(0x100000, 0x4000)], { slot: "8-bit" })])).toEqual([
    undefined,
  ]);
});

test("two moves are better than switching one part off", () => {
  const card = (from, to) =>
    device("card", [], {
      sets: [
        [0, irq([from])],
        [0, irq([to])],
        [0, irq([])],
      ],
      present: { irq: [from] },
      required: true,
      partsOff: [0, 0, 1],
    });
  expect(planned([card(3, 5), card(5, 7)], [held("port", "irq", 3)])).toEqual([[5], [7]]);
});

const descriptor = fc.oneof(
  fc
    .tuple(fc.constantFrom(0x200, 0x220, 0x300, 0x388), fc.constantFrom(2, 8, 16), fc.nat(3))
    .map(([min, size, room]) => io(min, size, { max: min + 16 * room, align: 16 })),
  fc.subarray([2, 5, 7, 10], { minLength: 1 }).map((lines) => irq(lines)),
  fc.subarray([1, 3], { minLength: 1 }).map(dma),
);
const problems = fc.record({
  devices: fc.array(
    fc
      .tuple(
        fc.boolean(),
        fc.array(fc.tuple(fc.nat(1), fc.array(descriptor, { maxLength: 2 })), { maxLength: 2 }),
        fc.nat(7),
      )
      .map(([isSound, sets, chance]) =>
        device("card", isSound ? blaster([5, 7, 10]) : [], {
          sets: sets.map(([priority, all]) => [priority, ...all]),
          required: chance === 0,
        }),
      ),
    { maxLength: 5 },
  ),
  reservations: fc.subarray([
    held("a", "irq", 5),
    held("b", "dma", 1),
    held("c", "io", 0x220, 0x30),
  ]),
});

test("breaking ties keeps a plan valid and as good", () => {
  fc.assert(
    fc.property(problems, (problem) => {
      const solution = solve(problem);
      const chosen = breakTies(problem, solution);
      expect(faultsOf(problem, chosen)).toEqual([]);
      expect(scoreOf(problem, chosen.assignments)).toEqual(scoreOf(problem, solution.assignments));
      expect(comparePlans(problem.devices, chosen.assignments, solution.assignments)).toBe(0);
    }),
    settings,
  );
});

test("the gain of a remedy is what solving again gives", () => {
  const count = ({ assignments }) => assignments.filter(Boolean).length;
  fc.assert(
    fc.property(problems, (problem) => {
      const solution = solve(problem);
      const gainOf = remedyTester(problem, solution);
      const sacrifices = [
        ...problem.reservations.map((_, at) => ({ reservations: [at] })),
        { reservations: [...problem.reservations.keys()] },
        ...problem.devices.flatMap((_, device) => (solution.assignments[device] ? { device } : [])),
      ];
      problem.devices.forEach((_, wanted) => {
        // Which of two required devices works is a tie, and the two searches may break it differently.
        if (
          problem.reservations.length === 0 ||
          solution.assignments[wanted] ||
          problem.devices.some((one) => one.required)
        )
          return;
        for (const sacrifice of sacrifices) {
          const again = solve({
            devices: problem.devices.map((one, at) => ({
              ...one,
              required: at === wanted,
              skip: at === sacrifice.device,
            })),
            reservations: problem.reservations.filter(
              (_, at) => !sacrifice.reservations?.includes(at),
            ),
          });
          expect(gainOf(wanted, sacrifice)).toBe(
            again.assignments[wanted] ? count(again) - count(solution) : null,
          );
        }
      });
    }),
    settings,
  );
});

test("the contests name exactly the reservations that clash with another", () => {
  const range = fc.tuple(
    fc.constantFrom(0x3f0, 0x7f0),
    fc.nat(20),
    fc.integer({ min: 1, max: 8 }),
    fc.constantFrom(10, 16),
  );
  fc.assert(
    fc.property(fc.array(range, { maxLength: 6 }), (ranges) => {
      const all = ranges.map(([base, offset, size, decode], at) =>
        held(`${at}`, "io", base + offset, size, { decode }),
      );
      const clashing = all.filter(
        (one) =>
          findClashes(
            one,
            all.filter((other) => other !== one),
          ).length > 0,
      );
      expect(new Set(findContests(all, () => false).flatMap(({ rivals }) => rivals))).toEqual(
        new Set(clashing),
      );
    }),
    settings,
  );
});
