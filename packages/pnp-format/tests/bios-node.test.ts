import { corpusFiles, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import {
  BiosNodeOffset,
  encodeBiosNode,
  hexBytes,
  hexDigits,
  parseHexBytes,
  readBiosNode,
  writeAllocated,
} from "../src/index.js";

const fields = {
  handle: 3,
  id: "PNP0501",
  type: [7, 0, 2],
  flags: 0x180,
  allocated: [
    { type: "fixed-io", start: 0x3f8, size: 8 },
    { type: "irq", lines: [4] },
  ],
  possible: [{ type: "start-dependent" }, { type: "irq", lines: [3, 4] }],
  compatible: [{ type: "compatible-id", id: "PNP0500" }],
};

describe("a BIOS node", () => {
  it("reads back as it was written", () => {
    expect(readBiosNode(encodeBiosNode(fields))).toMatchObject({
      ...fields,
      ids: ["PNP0501", "PNP0500"],
      resources: [
        { kind: "io", start: 0x3f8, size: 8 },
        { kind: "irq", start: 4, size: 1 },
      ],
      options: { priorities: [1] },
      faults: [],
    });
  });

  it.each(["allocated", "possible", "compatible"])("takes a name from the %s stream", (stream) => {
    const named = { ...fields, [stream]: [{ type: "name", text: "COM1" }, ...fields[stream]] };
    expect(readBiosNode(encodeBiosNode(named)).name).toBe("COM1");
  });

  it("keeps what it can read of a node that is cut short", () => {
    const node = readBiosNode(encodeBiosNode(fields).subarray(0, 23));
    expect(node.resources).toHaveLength(2);
    expect(node.faults.map(({ code }) => code)).toEqual(["node-size", "truncated"]);
  });

  it("reads nothing past its own size", () => {
    const bytes = encodeBiosNode(fields).with(0, 21);
    expect(readBiosNode(bytes)).toMatchObject({
      possible: [],
      faults: [{ code: "missing-end-tag" }],
    });
  });
});

/** A tag in iasl's words, with numbers in decimal and no punctuation. */
function asl(tag) {
  const access = tag.flags & 1 ? "ReadWrite" : "ReadOnly";
  switch (tag.type) {
    case "irq":
      return tag.flags === undefined
        ? ["IRQNoFlags", ...tag.lines]
        : [
            "IRQ",
            tag.flags & 1 ? "Edge" : "Level",
            tag.flags & 8 ? "ActiveLow" : "ActiveHigh",
            tag.flags & 16 ? "Shared" : "Exclusive",
            ...tag.lines,
          ];
    case "dma":
      return [
        "DMA",
        ["Compatibility", "TypeA", "TypeB", "TypeF"][(tag.flags >> 5) & 3],
        tag.flags & 4 ? "BusMaster" : "NotBusMaster",
        ["Transfer8", "Transfer8_16", "Transfer16"][tag.flags & 3],
        ...tag.channels,
      ];
    case "io":
      return ["IO", tag.flags & 1 ? "Decode16" : "Decode10", tag.min, tag.max, tag.align, tag.size];
    case "fixed-io":
      return ["FixedIO", tag.start, tag.size];
    case "memory24":
      return ["Memory24", access, tag.min / 256, tag.max / 256, tag.align, tag.size / 256];
    case "fixed-memory32":
      return ["Memory32Fixed", access, tag.start, tag.size];
    case "start-dependent":
      return ["StartDependentFnNoPri", ...(tag.priority === undefined ? [] : [tag.priority])];
    case "end-dependent":
      return ["EndDependentFn"];
    default:
      return [tag.type];
  }
}

/** iasl's reading of a stream: none if it is empty, undefined if iasl refused it. */
function iaslWords(listing, offset, stream) {
  const section = listing
    .split(/^(?=\/\/ 0x)/m)
    .find((text) => new RegExp(`^// ${offset} \\S+ ${stream}`).test(text));
  if (section === undefined) return [];
  if (section.includes("not accepted by iasl")) return undefined;
  const words =
    section.replace(/EndDependentFn \(\)\s*\/\*.*|\/\/.*|ResourceTemplate/g, "").match(/\w+/g) ??
    [];
  return words.map((word) => (/^\d/.test(word) ? Number(word) : word));
}

describe.skipIf(!hasCorpus)("the nodes of real BIOSes", () => {
  const nodes = corpusFiles("pnpbios", ".nodes.tsv").flatMap((file) =>
    corpusTable("pnpbios", file).map((row) => ({ ...row, board: file.split(".")[0] })),
  );

  it("are all there", () => {
    expect(nodes).toHaveLength(205);
  });

  it.each(nodes)("$board $offset decodes as iasl reads it", (row) => {
    const bytes = parseHexBytes(row.node_hex);
    const node = readBiosNode(bytes);
    expect(node.faults).toEqual([]);
    expect([
      hexDigits(node.handle, 2),
      node.id.toUpperCase(),
      hexBytes(node.type, ":"),
      hexDigits(node.flags, 4),
    ]).toEqual([row.handle, row.id, row.type, row.flags]);
    const listing = corpusText("pnpbios", `${row.board}.asl`);
    for (const stream of ["allocated", "possible"]) {
      const expected = iaslWords(listing, row.offset, stream);
      // ACPI gives the name tag another meaning, so iasl refuses a stream that has one.
      if (expected === undefined) expect(node.name).not.toBe("");
      else expect(node[stream].flatMap(asl)).toEqual(expected);
    }
    expect(readBiosNode(encodeBiosNode(node))).toEqual(node);
    const rewritten = writeAllocated(bytes, node.resources, BiosNodeOffset.data);
    expect(readBiosNode(rewritten).resources.filter(({ size }) => size)).toEqual(
      node.resources.filter(({ size }) => size),
    );
  });
});
