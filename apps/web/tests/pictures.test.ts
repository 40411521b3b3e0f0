import { compareIsolationOrder, identifierBit } from "@plugbus/pnp-format";
import { expect, it } from "vitest";
import { LiveMachine } from "../src/engine/live-machine.js";
import { describe } from "../src/project/project.js";
import { addressRows } from "../src/views/map/address-rows.js";
import { tower, withCards } from "./helpers.js";

const ports = { rowSize: 0x100, from: 0x100, to: 0x400 };
const entry = (start, size, more) => ({ kind: "io", start, size, holder: "x", ...more });

it("records each round of isolation as the cards' identifiers say it must go", async () => {
  const description = describe(withCards(tower, "fax", "fax", "scsi"));
  const { rounds } = await LiveMachine.boot({
    description: description,
    files: new Map(),
    disks: new Map(),
  });
  const order = description.isapnp.toSorted((a, b) => compareIsolationOrder(a.rom, b.rom));
  const bitsOf = ({ rom }) => Array.from({ length: 72 }, (_, bit) => identifierBit(rom, bit));
  expect(rounds).toHaveLength(5);
  rounds.forEach(({ bits, contenders, csn }, round) => {
    const winning = bitsOf(order[round]);
    expect([bits.map(({ value }) => value), csn]).toEqual([winning, round + 1]);
    const drops = order.slice(round).map((card) => {
      const differs = bitsOf(card).findIndex((value, bit) => value !== winning[bit]);
      return { label: card.label, droppedAt: differs < 0 ? null : differs };
    });
    expect(new Set(contenders)).toEqual(new Set(drops));
  });
});

it("draws an alias below the range that it hits", () => {
  const rows = addressRows([entry(0x300, 0x20, { aliased: true }), entry(0x710, 4)], ports);
  expect(rows.find(({ start }) => start === 0x700).segments).toMatchObject([
    { start: 0x710, end: 0x714, isAlias: false, lane: 0 },
    { start: 0x700, end: 0x720, isAlias: true, lane: 1 },
  ]);
});

it("needs only a few rows for a huge range", () => {
  const rows = addressRows([entry(0x1080, 0xef80)], ports);
  expect(rows.map(({ start }) => start)).toEqual([0x100, 0x200, 0x300, 0x1000, 0xff00]);
});
