import { corpusBytes, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import {
  concatBytes,
  encodeIdentifier,
  encodeTags,
  parseHexBytes,
  readCard,
} from "../src/index.js";

const romOf = (...tags) => concatBytes([encodeIdentifier("TST0001", 7), encodeTags(tags)]);
const device = (id) => ({ type: "logical-device", id, flags: 0 });
const name = (text) => ({ type: "name", text });
const irq = { type: "irq", lines: [5] };

describe("reading a card", () => {
  it("gives each device its own ids, name and options", () => {
    const card = readCard(
      romOf(
        name("Card"),
        device("TST0002"),
        { type: "start-dependent" },
        irq,
        { type: "compatible-id", id: "PNP0501" },
        device("TST0003"),
        name("Two"),
        irq,
      ),
    );
    expect(card).toMatchObject({ id: "TST0001", serial: 7, name: "Card", faults: [] });
    expect(card.devices).toMatchObject([
      { ids: ["TST0002", "PNP0501"], name: "", options: { entries: [{ set: 0 }] } },
      { ids: ["TST0003"], name: "Two", options: { entries: [{ set: null }] } },
    ]);
  });

  it.each([
    [["Card   "], "Card"],
    [["Card\0old"], "Card"],
    [["", "Second", "Third"], "Second"],
    [["x".repeat(60)], "x".repeat(49)],
  ])("takes the name from %j as Linux does", (texts, expected) => {
    expect(readCard(romOf(...texts.map(name), device("TST0002"))).name).toBe(expected);
  });

  it("reports both checksums at their bytes and still reads the devices", () => {
    const rom = romOf(device("TST0002"));
    rom[4] ^= 1;
    rom[13] += 3;
    expect(readCard(rom)).toMatchObject({
      dataSum: 3,
      devices: [{ ids: ["TST0005"] }],
      faults: [
        { code: "identifier-checksum", offset: 8 },
        { code: "data-checksum", offset: 16 },
      ],
    });
  });

  it("reports resources that belong to no device, and a card without one", () => {
    expect(readCard(romOf(irq)).faults.map(({ code }) => code)).toEqual([
      "misplaced-tag",
      "no-devices",
    ]);
  });
});

describe.skipIf(!hasCorpus)("real cards", () => {
  it.each(corpusTable("roms", "index.tsv"))("reads $file as the index does", (row) => {
    const card = readCard(corpusBytes("roms", row.file).subarray(Number(row["identifier offset"])));
    expect([card.id, card.name]).toEqual([row["vendor id"], row["card name"]]);
    expect(card.devices.map(({ ids }) => ids[0]).join()).toBe(row["logical devices"]);
    expect(card.faults.map(({ code }) => code)).toEqual([
      ...(row["id checksum ok"] === "no" ? ["identifier-checksum"] : []),
      ...(row["data checksum ok"] === "no" ? ["data-checksum"] : []),
    ]);
  });

  it("finds the ids, ranges and priorities that Linux found on a card of edge cases", () => {
    const capture = corpusText("linux", "resources-edge-cases.txt");
    const card = readCard(parseHexBytes(/^# rom (\w+)$/m.exec(capture)[1]));
    const shown = (number, file) => capture.split(`00:01.0${number}/${file}\n`)[1].split("==")[0];
    expect(card.devices).toHaveLength(7);
    for (const [number, { ids, options }] of card.devices.entries()) {
      expect(`${ids.join("\n")}\n`).toBe(shown(number, "id"));
      const ranges = [...shown(number, "options").matchAll(/(0x\w+)-(0x\w+),.*size (\w+)/g)];
      expect(
        options.entries.flatMap(({ descriptor: { min, max, size } }) =>
          size ? [[min, max, size]] : [],
        ),
      ).toEqual(ranges.map((match) => match.slice(1).map(Number)));
    }
    expect(card.devices[4].options.priorities).toEqual([2, 0, 7]);
    expect(card.faults).toMatchObject([{ code: "invalid-priority" }]);
  });
});
