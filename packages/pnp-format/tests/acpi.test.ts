import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  concatBytes,
  encodeAcpiOptions,
  hexBytes,
  parseHexBytes,
  readAcpiOptions,
  readAcpiResources,
  writeAcpiResources,
} from "../src/index.js";

const template = (...descriptors) => parseHexBytes([...descriptors, "79 00"].join(" "));
const resourcesIn = (...descriptors) => readAcpiResources(template(...descriptors)).resources;

const PORTS = "47 01 a0 02 a0 02 08 08";
const BUS_WINDOW = "88 0d00 02 0c 00 0000 0000 ff00 0000 0001";
const DWORD_MEMORY = "87 1700 00 01 01 ff0f0000 00000d00 ff7f0d00 00000000 00100000";
const QWORD_MEMORY = `8a 2b00 00 0d 01 ${"00".repeat(8)} 0000000002000000 ffff000002000000 ${"00".repeat(8)} 0000010000000000`;
const EXTENDED_PORTS = `8b 3500 01 0d 03 01 00 ${"00".repeat(8)} 0006000000000000 0f06000000000000 ${"00".repeat(8)} 1000000000000000 ${"00".repeat(8)}`;
const IRQ_17_OF_A_CONTROLLER = "89 0c00 0d 01 11000000 00 4943303100";

describe("reading current settings", () => {
  it("reads address spaces of every width, and marks windows", () => {
    expect(resourcesIn(BUS_WINDOW, DWORD_MEMORY, QWORD_MEMORY, EXTENDED_PORTS)).toEqual([
      { kind: "bus", start: 0, size: 256, window: true },
      { kind: "mem", start: 0xd0000, size: 0x1000 },
      { kind: "mem", start: 0x2_0000_0000, size: 0x10000 },
      { kind: "io", start: 0x600, size: 16 },
    ]);
  });

  it("counts 24-bit memory in units of 256 bytes", () => {
    expect(resourcesIn("81 0900 01 800c 800c 0000 4000")).toEqual([
      { kind: "mem", start: 0xc8000, size: 0x4000 },
    ]);
  });

  it("tells of aliases and of sharing", () => {
    expect(resourcesIn("4b 0003 04", "23 0008 18", IRQ_17_OF_A_CONTROLLER)).toEqual([
      { kind: "io", start: 0x300, size: 4, decode: 10 },
      { kind: "irq", start: 11, size: 1, shareable: true },
      { kind: "irq", start: 17, size: 1, shareable: true },
    ]);
  });

  it("passes over registers, vendor data, fixed DMA and connections", () => {
    const others = [
      "82 0c00 01 08 00 00 b200000000000000",
      "71 aa",
      "55 0100 0200 02",
      "8e 0100 01",
    ];
    expect(readAcpiResources(template(...others, PORTS))).toEqual({
      resources: [{ kind: "io", start: 0x2a0, size: 8 }],
      rewritable: true,
      fault: undefined,
    });
  });

  it("keeps both IRQs of one descriptor, and says that it cannot be rewritten", () => {
    expect(readAcpiResources(template("22 1800"))).toMatchObject({
      resources: [{ start: 3 }, { start: 4 }],
      rewritable: false,
    });
  });

  it.each([
    ["an ISA PnP id", "1c 41d00501"],
    ["a port descriptor of the wrong length", "43 010203"],
    ["an interrupt table that overruns its descriptor", "89 0600 01 02 05000000"],
    ["a short address space", "88 0300 01 01 00"],
  ])("stops at %s, and keeps what came before", (_, descriptor) => {
    expect(readAcpiResources(template(PORTS, descriptor, "22 2000"))).toMatchObject({
      resources: [{ kind: "io" }],
      rewritable: false,
      fault: { code: "unknown-tag", offset: 8 },
    });
  });

  it("reports a missing end tag", () => {
    expect(readAcpiResources(parseHexBytes(PORTS)).fault?.code).toBe("missing-end-tag");
  });
});

describe("reading possible settings", () => {
  it("ranks sets by compatibility alone, and drops IRQ 0", () => {
    const { options } = readAcpiOptions(template("31 08 22 2100", "31 02 22 0100", "38"));
    expect(options.priorities).toEqual([0, 2]);
    expect(options.entries.map(({ descriptor }) => descriptor.lines)).toEqual([[5], []]);
  });

  it("lets an address space move in steps of its granularity", () => {
    expect(readAcpiOptions(template(BUS_WINDOW, DWORD_MEMORY)).options.entries).toMatchObject([
      { descriptor: { kind: "mem", min: 0xd0000, max: 0xd7000, align: 0x1000, size: 0x1000 } },
    ]);
  });
});

describe("writing", () => {
  it("fills descriptors by kind and position, and switches the rest off", () => {
    const written = writeAcpiResources(template("22 0000", PORTS, "71 aa", PORTS), [
      { kind: "io", start: 0x2b0, size: 4 },
      { kind: "irq", start: 9, size: 1 },
    ]);
    expect(written).toEqual(
      template("22 0002", "47 01 b002 b002 08 04", "71 aa 47 01 0000 0000 08 00"),
    );
  });

  it("keeps an extended interrupt's controller while it is off", () => {
    const original = template(IRQ_17_OF_A_CONTROLLER);
    const off = writeAcpiResources(original, []);
    expect(readAcpiResources(off).resources).toEqual([{ kind: "irq", start: 0, size: 0 }]);
    expect(writeAcpiResources(off, [{ kind: "irq", start: 17, size: 1 }])).toEqual(original);
  });

  it("moves a 64-bit range", () => {
    const moved = [{ kind: "mem", start: 0x3_8000_0000, size: 0x2000 }];
    const written = writeAcpiResources(template(QWORD_MEMORY), moved);
    expect(readAcpiResources(written).resources).toEqual(moved);
  });

  it("refuses a value that the descriptor cannot hold", () => {
    const irq20 = [{ kind: "irq", start: 20, size: 1 }];
    expect(() => writeAcpiResources(template("22 0000"), irq20)).toThrow(RangeError);
  });

  it("uses an extended descriptor for lines above 15", () => {
    const descriptor = { kind: "irq", lines: [5, 20], flags: 8, shareable: true };
    const bytes = encodeAcpiOptions({ entries: [{ descriptor, set: null }], priorities: [] });
    expect(hexBytes(bytes, "")).toBe("890a000d0205000000140000007900");
  });
});

describe("damaged templates", () => {
  const samples = [
    ...[PORTS, BUS_WINDOW, DWORD_MEMORY, QWORD_MEMORY, EXTENDED_PORTS, IRQ_17_OF_A_CONTROLLER],
    ...["22 2000", "2a 08 00", "30", "31 05", "38", "79 00"],
  ].map(parseHexBytes);
  const damaged = fc
    .tuple(
      fc.array(fc.oneof({ arbitrary: fc.constantFrom(...samples), weight: 6 }, fc.uint8Array())),
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }),
    )
    .map(([parts, changes]) => {
      const bytes = concatBytes(parts);
      for (const [place, value] of changes) bytes[place % bytes.length] = value;
      return bytes;
    });

  it("are read without a throw, and can always be switched off", () => {
    const property = fc.property(damaged, (bytes) => {
      expect(readAcpiOptions(bytes).fault).toEqual(readAcpiResources(bytes).fault);
      const off = readAcpiResources(writeAcpiResources(bytes, []));
      expect(off.fault).toBeUndefined();
      expect(off.resources.filter(({ size }) => size > 0)).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
  });
});
