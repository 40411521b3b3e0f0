import { expect, test } from "vitest";
import { explain, explainAll, solve } from "../src/index.js";
import { device, dma, held, io, irq, mem, range } from "./builders.js";

function why(devices, reservations = [], options = {}) {
  const problem = { devices, reservations };
  return explainAll(problem, solve(problem), options).find(Boolean);
}

test("a shortage of IRQs names the rivals, the lines and who holds the others", () => {
  const devices = [
    device("Audio", [irq([10, 11, 12])]),
    device("the modem", [irq([3])]),
    device("IDE", [irq([10, 11])]),
    device("the network card", [irq([10, 11])]),
  ];
  expect(why(devices, [held("the clock", "irq", 8), held("the mouse", "irq", 12)])).toMatchObject({
    text: "Audio, IDE and the network card each need an IRQ from 10, 11, and there are only two; IRQ 12 is held by the mouse",
    devices: [0, 2, 3],
    reservations: [1],
    minimal: true,
    shortage: { kind: "irq", contested: [{ start: 10 }, { start: 11 }] },
  });
});

test("devices that need several channels are counted together", () => {
  const card = (name) => device(name, [dma([0, 1, 3]), dma([0, 1, 3])]);
  expect(why([card("A"), card("B")]).text).toBe(
    "A and B together need four DMA channels from 0, 1, 3, and there are only three",
  );
});

test("two devices with one place between them both need it", () => {
  const game = (name) => device(name, [io(0x200, 8)]);
  expect(why([game("A"), game("B")]).text).toBe("A and B both need ports 0x200-0x207");
});

test("a device that reservations keep out is told their holders", () => {
  const game = device("Game", [io(0x200, 8, { max: 0x208, align: 8 })]);
  expect(
    why([game], [held("the board", "io", 0x201), held("a scanner", "io", 0x208, 4)]).text,
  ).toBe(
    "Game has no free setting: port 0x201 is held by the board; ports 0x208-0x20b are held by a scanner",
  );
});

test("a clash through an alias says so, from either side", () => {
  const low = { decode: 10 };
  expect(why([device("Card", [io(0x42e8, 8)])], [held("COM4", "io", 0x2e8, 8, low)])).toMatchObject(
    {
      text: "Card has no free setting: ports 0x42e8-0x42ef are on a 10-bit alias of ports 0x2e8-0x2ef, held by COM4",
      obstacles: [{ alias: true, by: { reservation: 0 } }],
    },
  );
  expect(why([device("Wave", [io(0x620, 4)]), device("NIC", [io(0x220, 32, low)])]).text).toContain(
    "a 10-bit alias of ports 0x220-0x23f hits ports 0x620-0x623, held by Wave",
  );
});

test("a device that each set of its own brings up against another names them all", () => {
  const card = device("Card", [], {
    sets: [
      [0, irq([5])],
      [0, dma([1])],
    ],
  });
  expect(why([device("A", [irq([5])]), device("B", [dma([1])]), card]).text).toBe(
    "Card has no setting that works together with A and B: IRQ 5 is held by A; DMA 1 is held by B",
  );
});

test("pins are named, and so is one that the device does not offer", () => {
  const card = (name, line) => device(name, [irq([5, 7])], { pin: { irq: [line] } });
  expect(why([card("A", 5), card("B", 5)]).text).toBe(
    "A (pinned to IRQ 5) and B (pinned to IRQ 5) both need IRQ 5",
  );
  expect(why([card("A", 3)]).text).toBe("A is pinned to IRQ 3, which none of its settings offers");
});

test("ranges with 2^32 starts are explained like any others", () => {
  const card = (name) => device(name, [mem(0, 2 ** 31 + 1, { max: 2 ** 31 - 1 })]);
  expect(why([card("A"), card("B")]).text).toBe(
    "A and B need memory within 0x0-0xffffffff, and do not both fit",
  );
});

test("when the budget runs out no cause is claimed", () => {
  const devices = range(3).map(() => device("Card", [irq([5, 7])]));
  expect(why(devices, [], { budget: 10 })).toMatchObject({ minimal: false, devices: [2] });
});

test("only a device that was left out can be explained", () => {
  const problem = { devices: [device("Card", [irq([5])])], reservations: [] };
  expect(() => explain(problem, solve(problem), 0)).toThrow(RangeError);
});
