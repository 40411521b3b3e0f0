import { describe, expect, test } from "vitest";
import {
  boardReservations,
  findClashes,
  isaPnpReservations,
  reservationsOf,
  solve,
} from "../src/index.js";
import { device, dma, held, io, irq, mem, range, startsIn } from "./builders.js";
import { faultsOf } from "./rules.js";

const starts = (devices, reservations = []) => startsIn(solve({ devices, reservations }));
const sets = (devices) => solve({ devices, reservations: [] }).assignments.map((one) => one?.set);

describe("what conflicts", () => {
  test("alignment 0 allows only the lowest port", () => {
    const card = device("card", [io(0x200, 8, { max: 0x300, align: 0 })]);
    expect(starts([card, card])).toEqual([[0x200], null]);
  });

  test("alignment 0 means 64 KiB for 24-bit memory", () => {
    const card = device("card", [
      mem(0xd0000, 0x4000, { max: 0xe0000, align: 0, addressBits: 24 }),
    ]);
    expect(starts([card, card, card])).toEqual([[0xd0000], [0xe0000], null]);
  });

  test("descriptors that need nothing keep their place among the values", () => {
    const devices = [device("card", [io(0, 0), irq([]), dma([3]), io(0x220, 16)])];
    const [assignment] = solve({ devices, reservations: [] }).assignments;
    expect(assignment.values.map((value) => value?.start)).toEqual([
      undefined,
      undefined,
      3,
      0x220,
    ]);
    expect(assignment.resources).toHaveLength(2);
  });

  test("IRQ 2 in a mask is line 9, which the cascade leaves free", () => {
    const devices = [device("a", [irq([2])]), device("b", [irq([9])])];
    expect(starts(devices, boardReservations())).toEqual([[9], null]);
  });

  test("a card keeps off the aliases of a 10-bit device", () => {
    const com4 = held("com4", "io", 0x2e8, 8, { decode: 10 });
    const card = device("card", [io(0x42e8, 8, { max: 0x4300, align: 0x18 })]);
    expect(starts([card], [com4])).toEqual([[0x4300]]);
  });

  test("a device may lie on its own alias, but not on another's", () => {
    const low = io(0x378, 8, { decode: 10 });
    const high = io(0x778, 8);
    expect(starts([device("ecp", [low, high])])).toEqual([[0x378, 0x778]]);
    expect(starts([device("a", [low]), device("b", [high])])).toEqual([[0x378], null]);
  });

  test("no range contains the ISA PnP ports, and aliases of them do not count", () => {
    const devices = [
      device("reads", [io(0x210, 8, { max: 0x218, align: 8 })]),
      device("writes", [io(0xa78, 2)]),
      device("printer", [io(0x278, 8, { decode: 10 })]),
      device("high", [io(0x610, 8)]),
    ];
    expect(starts(devices, isaPnpReservations(0x213))).toEqual([[0x218], null, [0x278], [0x610]]);
  });

  test("an IRQ is shared only if all who use it say so", () => {
    const sharer = device("sharer", [irq([11], { shareable: true })]);
    expect(starts([device("loner", [irq([11])]), sharer, sharer])).toEqual([null, [11], [11]]);
  });

  test("an optional IRQ gets a line if one is left, and never keeps a device out", () => {
    const midi = device("midi", [irq([5, 7], { optional: true })]);
    const other = (line) => device("other", [irq([line])]);
    expect(starts([midi, other(5)])).toEqual([[7], [5]]);
    expect(starts([midi, other(5), other(7)])).toEqual([[], [5], [7]]);
  });

  test("findClashes names each holder, and tells an alias from an overlap", () => {
    const devices = [device("nic", [io(0x300, 32, { decode: 10 })])];
    const taken = reservationsOf("nic", solve({ devices, reservations: [] }).assignments[0]);
    const clashesAt = (start) => findClashes({ kind: "io", start, size: 2 }, taken);
    expect(clashesAt(0x31f)).toMatchObject([{ holder: "nic", alias: false }]);
    expect(clashesAt(0xb00)).toMatchObject([{ holder: "nic", alias: true }]);
    expect(clashesAt(0xb20)).toEqual([]);
  });
});

describe("which plan is best", () => {
  const twoSets = device("card", [], {
    sets: [
      [0, irq([5])],
      [1, irq([7, 10, 11])],
    ],
  });

  test("values come in Linux's order", () => {
    const card = device("card", [
      irq([3, 5, 9, 10]),
      dma([0, 1, 3]),
      io(0x220, 16, { max: 0x280, align: 0x20 }),
    ]);
    expect(starts([card, card, card])).toEqual([
      [5, 1, 0x220],
      [10, 3, 0x240],
      [9, 0, 0x260],
    ]);
    expect(starts([device("link", [irq([5, 17, 20])])])).toEqual([[17]]);
  });

  test("an earlier device makes way for one that has no other choice", () => {
    expect(starts([twoSets, device("fixed", [irq([5])])])).toEqual([[10], [5]]);
  });

  test("priority counts before the order of the sets", () => {
    expect(
      sets([
        device("card", [], {
          sets: [
            [2, irq([5])],
            [1, irq([7])],
            [1, irq([9])],
          ],
        }),
      ]),
    ).toEqual([1]);
  });

  test("among equals, the earlier device gets the better set", () => {
    expect(sets([twoSets, twoSets, twoSets])).toEqual([0, 1, 1]);
  });

  test("a required or pinned device comes before any number of others", () => {
    const others = [device("a", [dma([1])]), device("b", [dma([3])])];
    const greedy = (wishes) => device("greedy", [dma([1]), dma([3])], wishes);
    expect(starts([...others, greedy({})])).toEqual([[1], [3], null]);
    expect(starts([...others, greedy({ required: true })])).toEqual([null, null, [1, 3]]);
    expect(starts([...others, greedy({ pin: { dma: [1] } })])).toEqual([null, null, [1, 3]]);
  });

  test("a device leaves its present values only so that another can work", () => {
    const running = { ...twoSets, present: { irq: [7] } };
    expect(starts([running])).toEqual([[7]]);
    expect(starts([running, device("fixed", [irq([7])])])).toEqual([[5], [7]]);
  });
});

describe("hard and hostile problems", () => {
  function solved(devices, options = {}) {
    const problem = { devices, reservations: [] };
    const solution = solve(problem, options);
    expect(faultsOf(problem, solution)).toEqual([]);
    return { ...solution, count: solution.assignments.filter(Boolean).length };
  }

  test("40 devices that want 11 IRQs take little work", () => {
    const card = device("card", [irq([3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15])]);
    expect(
      solved(
        range(40).map(() => card),
        { budget: 1e5 },
      ),
    ).toMatchObject({ optimal: true, count: 11 });
  });

  test("memory that may start at any of 2^32 addresses is not enumerated", () => {
    const card = (size) => device("card", [mem(0, size, { max: 2 ** 32 - size })]);
    const devices = [2 ** 31, 2 ** 30, 2 ** 30 + 1, 1, 77].map(card);
    expect(solved(devices, { budget: 1e7 })).toMatchObject({ optimal: true, count: 4 });
  });

  test("a range that ends before it begins, or runs off the last port, offers nothing", () => {
    const devices = [device("a", [io(0x300, 4, { max: 0x200 })]), device("b", [io(0xfffe, 4)])];
    expect(solved(devices)).toMatchObject({ optimal: true, count: 0 });
  });

  test("hundreds of devices with dozens of sets each end with a valid plan", () => {
    const card = (at) =>
      device("card", [], {
        sets: range(30).map((set) => [
          set % 3,
          io(0x100 + ((at * 7 + set * 13) % 700), 5 + (at % 4)),
        ]),
      });
    expect(solved(range(300).map(card), { budget: 5e6 }).count).toBeGreaterThan(80);
  });

  test("ranges of mixed sizes that crowd 128 ports are proved within a small budget", () => {
    let state = 4;
    const draw = (count) => (state = (state * 48271) % 0x7fffffff) % count;
    const ports = () => {
      const size = [2, 4, 8, 8, 16, 16, 32][draw(7)];
      const min = 0x200 + size * draw(128 / size);
      return io(min, size, { max: min + size * draw(4), align: size });
    };
    const set = () => [draw(3), ...range(1 + draw(2)).map(ports)];
    const devices = range(18).map(() => device("card", [], { sets: range(3).map(set) }));
    expect(solved(devices, { budget: 3e7 })).toMatchObject({ optimal: true, count: 17 });
  });

  test("without budget the plan is still valid, and is marked not optimal", () => {
    const card = device("card", [irq([5, 7])]);
    expect(solved([card, card, card], { budget: 0 })).toMatchObject({ optimal: false, count: 2 });
  });
});
