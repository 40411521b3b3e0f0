import { existsSync, readFileSync } from "node:fs";
import { loadImage, romOf } from "@plugbus/card-image";
import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusPath, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import {
  boards,
  cardModels,
  findModel,
  jumpersOf,
  modelProblem,
  nearModels,
  pnpModels,
  romOfModel,
  searchKey,
  searchModels,
} from "../src/index.js";

const names = (models) => models.map(({ name }) => name);

test("every entry and board device is a usable model, under a name of its own", () => {
  const devices = boards().flatMap((board) => board.devices.map(({ model }) => model));
  expect([...cardModels(), ...devices].map(modelProblem).filter(Boolean)).toEqual([]);
  const keys = names([...cardModels(), ...pnpModels()]).map(searchKey);
  expect(new Set(keys).size).toBe(keys.length);
});

test("an entry with no source says that it is unverified", () => {
  const unsourced = cardModels().filter(({ sources }) => sources.length === 0);
  expect(names(unsourced)).toEqual(["scc1"]);
  expect(unsourced[0].unverified).toContain("base choices");
});

describe("finding a model", () => {
  test.each([
    ["AHA-1542", "aha1542"],
    ["XT IDE", "xt-ide"],
    ["AWE64", "awe64"],
  ])("%s is %s", (written, name) => expect(findModel(written).name).toBe(name));

  test("a search takes words from the title, the kind and the ids", () => {
    expect(names(searchModels("gravis max"))).toEqual(["gus-max"]);
    expect(names(searchModels("pnp network"))).toEqual(["rtl8019as", "de220p", "3c509b"]);
    expect(names(searchModels("ymh0021"))).toEqual(["opl3-sa2", "opl3-sa3"]);
    expect(searchModels("ide")[0].name).toBe("ide");
  });

  test.each([
    ["ne200", "ne2000"],
    ["sb61", "sb16"],
    ["soundblaster16", "sb16"],
    ["ultrasound", "gus"],
    ["aha1540", "aha1542"],
    ["awe46", "awe64"],
  ])("%s is near %s", (written, name) => expect(names(nearModels(written))).toContain(name));

  test("a word that is like no card has no near match", () => {
    expect(nearModels("qqqq")).toEqual([]);
  });

  test("a model of the user's own replaces the catalogue's", () => {
    const own = { ...findModel("sb16"), title: "Mine" };
    expect(findModel("sb16", [own])).toBe(own);
    expect(searchModels("sb16", [own]).filter(({ name }) => name === "sb16")).toEqual([own]);
  });
});

describe.skipIf(!hasCorpus)("a Plug and Play model", () => {
  const dumps = {
    "sb16-pnp": "roms/creative-ct2940",
    sb32: "roms/creative-ct3600",
    "awe32-pnp": "roms/creative-ct3990",
    awe64: "roms/creative-ct4520",
    "awe64-gold": "roms/creative-ct4390",
    vibra16c: "roms/creative-ct4180",
    vibra16cl: "roms/creative-ct4100",
    vibra16x: "roms/creative-ct4170",
    es1868: "roms/ess-es1868",
    es1869: "roms/ess-es1869",
    "opl3-sa2": "roms/yamaha-ymf718",
    "opl3-sa3": "roms/yamaha-ymf719",
    cs4232: "roms/crystal-cs4232",
    cs4236: "roms/crystal-cs4236b",
    ad1816: "roms/adi-ad1816",
    azt2320: "roms/aztech-azt2320",
    rtl8019as: "roms/realtek-rtl8019as",
    de220p: "roms/dlink-de220p",
    "3c509b": "posted/cards/3com-3c509b-tpo",
  };
  const facts = ({ id, devices }) => ({
    id,
    devices: devices.map(({ ids, options }) => ({ ids, options })),
  });

  test.each(pnpModels())("$name has the ids and options of a real card", (model) => {
    const file = `${dumps[model.name]}.bin`;
    const made = readCard(romOfModel(model, 1));
    expect(made.faults).toEqual([]);
    expect(facts(made)).toEqual(facts(readCard(romOf(loadImage(corpusBytes(file), { file })))));
  });
});

// The table of facts that the entries were written from lies beside the corpus.
const table = corpusPath("../reference/cards.json");
const cards = existsSync(table) ? JSON.parse(readFileSync(table, "utf8")) : [];

describe.skipIf(cards.length === 0)("an entry agrees with the table of facts", () => {
  const key = (kind, start, size = 1) => `${kind} ${Number(start)} ${size}`;

  test.each(cards)("$name", (card) => {
    const model = findModel(card.name);
    const ports = card.ports.filter(({ role }) => role !== "adlib");
    const offered = [
      ...ports.flatMap(
        ({ start, offset = 0, size, sizeAt, bases = start ? [start] : card.bases }) =>
          bases.map((base) => key("io", Number(base) + Number(offset), sizeAt?.[base] ?? size)),
      ),
      ...card.memory.flatMap(({ bases, size }) => bases.map((base) => key("mem", base, size))),
      ...card.irq.flatMap(({ choices }) => choices.map((line) => key("irq", line))),
      ...card.dma.flatMap(({ dma8 = [], dma16 = [] }) =>
        [...dma8, ...dma16].map((n) => key("dma", n)),
      ),
    ];
    const jumpers = jumpersOf(model);
    const own = jumpers.flatMap(({ choices }) => choices.flat());
    expect(own.map(({ kind, start, size }) => key(kind, start, size)).sort()).toEqual(
      offered.sort(),
    );

    const shipped = Object.entries(card.defaults).filter(
      ([role]) => !card.notFactory.includes(role),
    );
    const factory = jumpers.flatMap(({ choices, factory }) => choices[factory]?.[0].start ?? []);
    expect(factory.sort()).toEqual(shipped.map(([, value]) => Number(value)).sort());
    expect([model.width, model.worksIn8BitSlot]).toEqual([
      card.slot,
      card.worksIn8BitSlot ?? undefined,
    ]);
    expect(model.unverified?.length ?? 0).toBeGreaterThanOrEqual(card.unsourced.length);
  });
});
