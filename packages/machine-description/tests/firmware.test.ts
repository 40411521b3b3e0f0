import {
  encodeBiosNode,
  formatResource,
  hexBytes,
  readAcpiOptions,
  readAcpiResources,
  readBiosNode,
} from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import { readDescription } from "../src/index.js";

const read = (section) => readDescription(`version: 1\n${section}`, { file: "pc.yaml" });
const nodesOf = (nodes) =>
  read(`pnpbios:\n  nodes: ${nodes}`).pnpbios.nodes.map(({ bytes }) => readBiosNode(bytes));
const acpiDevice = (device) => read(`acpi:\n  devices: [${device}]`).acpi.devices[0];

function rawNode(handle, id = "TST0001") {
  const streams = { allocated: [], possible: [], compatible: [] };
  const bytes = encodeBiosNode({ handle, id, type: [8, 0x80, 0], flags: 3, ...streams });
  return `{ hex: ${hexBytes(bytes, "")} }`;
}

const TWO_SETS =
  "[{ sets: [{ io: 0x378-0x37f, irq: 7 }, { resources: [io: 0x278-0x27f, io: 0x678-0x67b, dma: 3] }] }]";

describe("an inline BIOS node", () => {
  it("has its ids, its name, and a type that follows from its id", () => {
    expect(nodesOf("{ id: tst0001, compatible: PNP0501, name: Côté }")).toMatchObject([
      { ids: ["TST0001", "PNP0501"], name: "Côté", type: [7, 0, 2], faults: [] },
    ]);
    expect(nodesOf("{ id: PNP0501, type: 0b:80:01 }")[0].type).toEqual([0x0b, 0x80, 1]);
  });

  it("gets a spare descriptor for each need of its widest set", () => {
    const [node] = nodesOf(`{ id: PNP0400, current: [io: 0x378-0x37f], options: ${TWO_SETS} }`);
    expect(node.resources.map(formatResource)).toEqual([
      "io 0x378-0x37f",
      "irq disabled",
      "io disabled",
      "dma disabled",
    ]);
    expect(node.options.priorities).toEqual([1, 1]);
  });

  it.each([
    ["", 0x03],
    ["flags: input", 0x0b],
    [`options: ${TWO_SETS}`, 0x80],
    [`options: ${TWO_SETS}, flags: [dock, no-disable]`, 0xa1],
    [`options: ${TWO_SETS}, flags: static`, 0],
    [`options: ${TWO_SETS}, flags: [dynamic-only, boot]`, 0x190],
  ])("with {%s} has the flags %i", (keys, flags) => {
    expect(nodesOf(`{ id: PNP0400, ${keys} }`)[0].flags).toBe(flags);
  });
});

describe("handles", () => {
  const handles = (...nodes) =>
    nodesOf(`[${nodes.join()}]`).map(({ handle, id }) => `${handle} ${id}`);

  it("are kept when they differ, and put the nodes in order", () => {
    expect(handles(rawNode(6, "TST0006"), rawNode(2))).toEqual(["2 TST0001", "6 TST0006"]);
  });

  it("are given from 0 in file order when they repeat or mark the end", () => {
    expect(handles(rawNode(4), rawNode(0, "TST0002"), rawNode(0, "TST0003"))).toEqual([
      "0 TST0001",
      "1 TST0002",
      "2 TST0003",
    ]);
    expect(handles(rawNode(0xff))).toEqual(["0 TST0001"]);
  });

  it("of inline nodes follow the node before, round those that are taken", () => {
    expect(handles("{ id: TST000A, handle: 4 }", "{ id: TST000B }", rawNode(5))).toEqual([
      "4 TST000a",
      "5 TST0001",
      "6 TST000b",
    ]);
  });
});

describe("an ACPI device", () => {
  it("with options alone is disabled, and has a _CRS that any set fits", () => {
    const device = acpiDevice(`{ id: pnp0400, path: lpt, options: ${TWO_SETS} }`);
    expect(device).toMatchObject({
      path: "\\_SB.LPT",
      enabled: false,
      methods: ["_STA", "_SRS", "_DIS"],
    });
    expect(readAcpiResources(device.crs).resources.map(formatResource).sort()).toEqual(
      ["dma", "io", "io", "irq"].map((kind) => `${kind} disabled`),
    );
    expect(readAcpiOptions(device.prs).options.entries).toHaveLength(5);
  });

  it("with current settings alone is enabled and fixed", () => {
    const device = acpiDevice("{ id: PNP0501, shareIrq: true, current: { irq: 4 } }");
    expect(device).toMatchObject({ enabled: true, methods: ["_STA"], prs: undefined });
    expect(readAcpiResources(device.crs).resources).toEqual([
      { kind: "irq", start: 4, size: 1, shareable: true },
    ]);
  });
});

describe("EISA roots", () => {
  it("take as many slots as the port space has room for, up to eight", () => {
    const { roots } = read("eisa: { roots: [{}, { base: 0xc000, forceProbe: yes }] }").eisa;
    expect(roots).toEqual([
      { base: 0, slotCount: 8, dmaMask: 0xffff_ffff, forceProbe: false },
      { base: 0xc000, slotCount: 3, dmaMask: 0xffff_ffff, forceProbe: true },
    ]);
  });
});

describe("mistakes", () => {
  it.each(
    [
      ["pnpbios: { nodes: [{ name: COM1 }] }", "nodes[0]: a node needs an id"],
      ["pnpbios: { nodes: [{ hex: 0c00 }] }", "hex: a node has at least 12 bytes, found 2"],
      [
        `pnpbios: { nodes: [{ hex: 20${"00".repeat(12)} }] }`,
        "size as 32 bytes, and 13 are written",
      ],
      [`pnpbios: { nodes: [${rawNode(0).replace("}", ", id: PNP0501 }")}] }`, "id cannot be given"],
      ["pnpbios: { nodes: [{ id: PNP0501, flags: dinamic }] }", "dynamic"],
      ["pnpbios: { nodes: [{ id: PNP0501, flags: [static, dynamic] }] }", "exclude each other"],
      [
        "pnpbios: { nodes: [{ id: PNP0501, current: { irq: [3, 4] } }] }",
        "choices belong in options",
      ],
      ["pnpbios: { nodes: [{ id: PNP0501, name: 端口 }] }", "cannot be encoded"],
      [`pnpbios: { nodes: [{ id: PNP0501, handle: 3 }, ${rawNode(3)}] }`, "handle 3 is used twice"],
      [`pnpbios: { nodes: [${Array(256).fill("{ id: PNP0501 }").join()}] }`, "limit of 255"],
      [`pnpbios: { escd: { size: 16, hex: ${"ab".repeat(17)} } }`, "17 bytes do not fit"],
      ["acpi: { devices: [{ id: PNP0501, crs: 7900, current: { irq: 4 } }] }", "both state _CRS"],
      [
        "acpi: { devices: [{ id: PNP0501, options: { vendor: 01 } }] }",
        "only io, mem, irq and dma",
      ],
      ["acpi: { devices: [{ id: PNP0501, path: SERIAL }] }", "up to four characters"],
      ["acpi: { devices: [{ id: PNP0501, path: A }, { id: PNP0501, path: a }] }", "path \\_SB.A"],
      ["eisa: { slots: [{ slot: 1, id: TCM5920 }, { slot: 1, id: TCM5970 }] }", "holds two cards"],
      ["eisa: { roots: [{}, { base: 0x8000 }] }", "two roots cover the slot at 0x8000"],
      ["eisa: { roots: [{ base: 0x800 }] }", "a multiple of 0x1000"],
      ["eisa: { roots: [{ base: 0xc000, slotCount: 4 }] }", "room for 3 slots"],
    ].map(([section, message]) => ({ section, message })),
  )("$message", ({ section, message }) => {
    expect(() => read(section)).toThrow(message);
    expect(() => read(section)).toThrow(/^pc\.yaml:2:/);
  });
});
