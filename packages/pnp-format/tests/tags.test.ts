import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  byteSum,
  concatBytes,
  encodeTag,
  encodeTags,
  hexBytes,
  parseHexBytes,
  pullTags,
  readAllocated,
  readBiosNode,
  readCard,
  readOptions,
  readTags,
  stepOf,
  writeAllocated,
} from "../src/index.js";

const stream = (text) => readTags(parseHexBytes(text));
const tagsOf = (text) => stream(text).tags.map(({ tag }) => tag);

const tagBytes = fc.oneof(
  fc
    .tuple(fc.integer({ min: 1, max: 0x7f }), fc.uint8Array({ minLength: 7, maxLength: 7 }))
    .map(([first, body]) => [first, ...body.subarray(0, first & 7)]),
  fc
    .tuple(
      fc.integer({ min: 0x80, max: 0x87 }),
      fc.constantFrom(0, 3, 9, 17),
      fc.uint8Array({ minLength: 17, maxLength: 17 }),
    )
    .map(([first, length, body]) => [first, length, 0, ...body.subarray(0, length)]),
);
const anyStream = fc.oneof(
  fc.array(tagBytes, { maxLength: 30 }).map(concatBytes),
  fc.uint8Array({ maxLength: 80 }),
);

describe("a tag stream", () => {
  it("gives each tag its bytes and stops after the end tag", () => {
    const { tags, end, closed } = stream("22 20 00  82 02 00 48 69  79 00  2a 02 08");
    expect(tags).toEqual([
      { tag: { type: "irq", lines: [5] }, offset: 0, end: 3 },
      { tag: { type: "name", text: "Hi" }, offset: 3, end: 8 },
      { tag: { type: "end", checksum: 0 }, offset: 8, end: 10 },
    ]);
    expect([end, closed]).toEqual([10, true]);
  });

  it.each([
    ["38 59 00 79 00", "unknown-tag", true],
    ["38 21 00 79 00", "tag-length", true],
    ["38 00 79 00", "invalid-tag", false],
    ["38 ff ff ff", "invalid-tag", false],
    ["38 47 01 00", "truncated", false],
    ["38", "missing-end-tag", false],
  ])("reports %s as %s", (text, code, closed) => {
    expect(stream(text)).toMatchObject({ closed, faults: [{ code, offset: 1 }] });
  });

  it("is closed with a checksum that makes it sum to zero", () => {
    expect(byteSum(encodeTags([{ type: "name", text: "Card" }]))).toBe(0);
  });

  it("keeps accents, and refuses what a field cannot hold", () => {
    expect(hexBytes(encodeTag({ type: "name", text: "é™" }))).toBe("82 02 00 e9 99");
    expect(() => encodeTag({ type: "name", text: "音" })).toThrow(/Windows-1252/);
    expect(() => encodeTag({ type: "irq", lines: [16] })).toThrow(RangeError);
    expect(() => encodeTag({ type: "small-vendor", data: new Uint8Array(8) })).toThrow(RangeError);
  });

  it("encodes whatever it decodes back to the same bytes", () => {
    const property = fc.property(anyStream, (bytes) => {
      const { tags, end } = readTags(bytes);
      expect(concatBytes(tags.map(({ tag }) => encodeTag(tag)))).toEqual(bytes.subarray(0, end));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("is pulled from a port up to its end and no further", () => {
    const property = fc.property(anyStream, (bytes) => {
      const { closed, end } = readTags(bytes);
      let taken = 0;
      const pulled = pullTags(() => bytes[taken++] ?? 0xff, 4096);
      expect(pulled).toHaveLength(taken);
      if (closed) expect(pulled).toEqual(bytes.subarray(0, end));
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
    expect(pullTags(() => 0xff)).toHaveLength(3);
    expect(pullTags(() => 0x38, 100)).toHaveLength(100);
  });

  it("never makes the card or node reader throw or point outside the bytes", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 12 }), anyStream, (head, tags) => {
      const bytes = concatBytes([head, tags]);
      expect(readCard(bytes).faults.filter(({ offset }) => offset > bytes.length)).toEqual([]);
      expect(readBiosNode(bytes).ids[0]).toHaveLength(7);
    });
    fc.assert(property, { seed: 3, numRuns: 2000 });
  });
});

describe("options", () => {
  it("numbers dependent sets and keeps what lies around them in order", () => {
    const { entries, priorities } = readOptions(tagsOf("2a0208 3100 222000 30 228000 38 4b880304"));
    expect(priorities).toEqual([0, 1]);
    expect(entries.map(({ descriptor, set }) => `${descriptor.kind} ${set}`)).toEqual([
      "dma null",
      "irq 0",
      "irq 1",
      "io null",
    ]);
    expect(entries[3].descriptor).toMatchObject({ min: 0x388, max: 0x388, size: 4, decode: 10 });
  });

  it("lets an unclosed set run to the end", () => {
    expect(readOptions(tagsOf("30 222000 2a0208")).entries.map(({ set }) => set)).toEqual([0, 0]);
  });

  it("gives 24-bit memory in bytes, with alignment 0 meaning 64 KiB", () => {
    const [{ descriptor }] = readOptions(tagsOf("810900 01 000c 000e 0000 4000")).entries;
    expect(descriptor).toMatchObject({ min: 0xc0000, max: 0xe0000, align: 0, size: 0x4000 });
    expect(stepOf(descriptor)).toBe(0x10000);
    expect(stepOf({ ...descriptor, addressBits: 32 })).toBe(0);
  });
});

describe("allocated resources", () => {
  const bytes = parseHexBytes(
    "4b000000 230000 04 820100 41 4701000000000800 2a0008 810900010000000000000000 7900",
  );
  const resourcesIn = (written) => readAllocated(readTags(written).tags.map(({ tag }) => tag));
  const resources = [
    { kind: "io", start: 0x3f0, size: 6 },
    { kind: "irq", start: 6, size: 1 },
    { kind: "io", start: 0x3f7, size: 1 },
    { kind: "dma", start: 0, size: 1 },
    { kind: "mem", start: 0xd0000, size: 0x4000 },
  ];

  it("are written in place by kind and position", () => {
    const byKind = resources.toSorted((a, b) => a.kind.localeCompare(b.kind));
    expect(resourcesIn(writeAllocated(bytes, byKind))).toEqual(resources);
  });

  it("are switched off without touching flags or other tags", () => {
    expect(writeAllocated(writeAllocated(bytes, resources), [])).toEqual(bytes);
    expect(resourcesIn(bytes).map(({ size }) => size)).toEqual([0, 0, 0, 0, 0]);
  });
});
