import { bitsOf, encodeBiosNode, readBiosNode } from "@plugbus/pnp-format";
import { corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { formatBiosNode } from "../src/index.js";

const EMPTY = { handle: 0, id: "TST0001", type: [8, 0x80, 0], flags: 3 };
const nodeOf = (fields) =>
  readBiosNode(
    encodeBiosNode({ ...EMPTY, allocated: [], possible: [], compatible: [], ...fields }),
  );

describe("a node's listing", () => {
  it("is one line unless it is verbose, with a known name in place of the type", () => {
    expect(formatBiosNode(nodeOf({ handle: 0x1a }))).toBe("1a TST0001 system peripheral: other\n");
    const names = new Map([["TST000A", "Tester"]]);
    expect(formatBiosNode(nodeOf({ id: "TST000a" }), { names })).toBe("00 TST000a Tester\n");
  });

  it("shows every tag, and no control character of a name", () => {
    const node = nodeOf({
      flags: 0x1a0,
      possible: [
        { type: "start-dependent", priority: 0 },
        { type: "fixed-io", start: 0x388, size: 4 },
        { type: "small-vendor", data: Uint8Array.of(1, 2) },
      ],
      compatible: [
        { type: "compatible-id", id: "PNP0c02" },
        { type: "name", text: "a\x1b[2J\nb\0junk" },
      ],
    });
    expect(formatBiosNode(node, { verbose: true }).split("\n").slice(1)).toEqual([
      "    flags: [dock] [dynamic only]",
      "    possible resources:",
      "\t[start dep fn: preferred]",
      "\tio 0x0388-0x038b",
      "\tvendor data 01 02",
      "    compatible devices:",
      "\tPNP0c02",
      "\tidentifier 'a\\x1b[2J\\x0ab'",
      "",
    ]);
  });
});

/** What the words of a listing stand for in the specification. */
const TYPES = {
  other: [0, 0x80],
  "system peripheral: other": [8, 0x80],
  floppy: [1, 2],
  audio: [4, 1],
  RAM: [5, 0],
  ISA: [6, 1],
  PCI: [6, 4],
  "RS-232": [7, 0],
  "AT parallel port": [7, 1],
  "programmable interrupt controller": [8, 0],
  "DMA controller": [8, 1],
  "system timer": [8, 2],
  "real time clock": [8, 3],
  keyboard: [9, 0],
  mouse: [9, 2],
};
const NODE_BITS = { "no disable": 1, "no config": 2, input: 8, bootable: 0x10, dynamic: 0x80 };
const TAG_BITS = {
  "16-bit decode": 1,
  "high edge": 1,
  "8/16 bit": 1,
  "count byte": 8,
  "r/w": 1,
  shadow: 0x20,
  rom: 0x40,
};

const bitsIn = (line, table) =>
  [...line.matchAll(/\[(.*?)\]/g)].reduce((bits, [, word]) => bits | (table[word] ?? 0), 0);

function tagIn(line) {
  if (line.endsWith("dep fn]")) return { type: `${line.slice(1, -8)}-dependent` };
  if (line.startsWith("identifier")) return { type: "name", text: line.slice(12, -1) };
  const [kind, form] = line.split(" ");
  const flags = bitsIn(line, TAG_BITS);
  const numbers = (line.split("[")[0].match(/0x\w+|\d+/g) ?? []).map(Number);
  const values = form === "mask" ? bitsOf(numbers[0]) : numbers;
  if (kind === "irq") return { type: "irq", lines: values, flags };
  if (kind === "dma") return { type: "dma", channels: values, flags };
  const [min = 0, last = -1, align = 0, size = last - min + 1] = numbers;
  const max = form === "base" ? last : min;
  return { type: kind === "io" ? "io" : "memory32", flags, min, max, align, size };
}

function nodeIn(listing) {
  const [title, ...sections] = listing.split(/\n {4}(?=\w)/);
  const [, handle, id, type] = /^(\w+) (\w+) (.*)/.exec(title);
  const fields = { handle: parseInt(handle, 16), id, flags: bitsIn(sections.shift(), NODE_BITS) };
  for (const [heading, ...lines] of sections.map((section) => section.split("\n\t"))) {
    fields[heading.split(" ")[0]] = lines.map(tagIn);
  }
  return nodeOf({ ...fields, type: [...(TYPES[type] ?? TYPES[type.split(": ")[1]]), 0] });
}

describe.skipIf(!hasCorpus)("listings that the original printed", () => {
  it.each(corpusFiles("pnpbios", ".txt"))("%s comes out the same", (file) => {
    // Mail programs turned some of the tabs into blanks.
    const text = corpusText("pnpbios", file).replace(/^ {8}/gm, "\t").trimEnd();
    const nodes = text.split("\n\n").map(nodeIn);
    expect(nodes.map((node) => formatBiosNode(node, { verbose: true })).join("\n")).toBe(
      `${text}\n`,
    );
  });
});
