import { describe, expect, it } from "vitest";
import {
  compareIsolationOrder,
  decodeIdentifier,
  encodeIdentifier,
  formatResource,
  hexBytes,
  identifierChecksum,
  initiationKey,
  normalizeEisaId,
  normalizePnpId,
  packId,
  parseHexBytes,
  printable,
  printableLines,
  unpackEisaId,
  unpackPnpId,
} from "../src/index.js";

describe("ids", () => {
  it("packs three letters and four digits in either case", () => {
    expect(hexBytes(packId("PNP0501"))).toBe("41 d0 05 01");
    expect(packId("pnpB02F")).toEqual(packId("PNPb02f"));
  });

  it("spells PnP digits in lower case and EISA digits in upper case", () => {
    expect(unpackPnpId(packId("TCM592A"))).toBe("TCM592a");
    expect(unpackEisaId(packId("tcm592a"))).toBe("TCM592A");
    expect(normalizePnpId("Pnp0C02")).toBe("PNP0c02");
    expect(normalizeEisaId("pnp0c02")).toBe("PNP0C02");
  });

  it("reads a zero vendor as @@@ and the top bit as Linux does", () => {
    expect(unpackPnpId([0, 0, 0x12, 0x34])).toBe("@@@1234");
    expect(unpackPnpId([0xb8, 0xa3, 0x82, 0x41])).toBe("nEC8241");
  });

  it("gives back the same bytes for every vendor code", () => {
    const lost = Array.from({ length: 0x10000 }, (_, code) => [
      code >> 8,
      code & 0xff,
      0xab,
      0x0c,
    ]).filter((bytes) => packId(unpackPnpId(bytes)).join() !== bytes.join());
    expect(lost).toEqual([]);
  });

  it.each(["", "PNP050", "PNP05011", "PN10501", "PNP050g", "ßP0501"])("refuses %j", (text) => {
    expect(normalizePnpId(text)).toBeUndefined();
    expect(() => packId(text)).toThrow(RangeError);
  });
});

describe("the serial identifier", () => {
  it("has the specification's initiation key", () => {
    expect(hexBytes(initiationKey())).toMatch(/^6a b5 da ed( ..){25} e7 73 39$/);
  });

  it("holds an id, a serial number and a checksum that any one flip breaks", () => {
    const bytes = encodeIdentifier("TST0200", 0xfedcba98);
    expect(decodeIdentifier(bytes)).toEqual({
      id: "TST0200",
      serial: 0xfedcba98,
      checksum: identifierChecksum(bytes),
    });
    for (let bit = 0; bit < 64; bit++) {
      const flipped = bytes.with(bit >> 3, bytes[bit >> 3] ^ (1 << (bit & 7)));
      expect(identifierChecksum(flipped)).not.toBe(bytes[8]);
    }
  });

  it("isolates first the card that has a 1 at the lowest differing bit", () => {
    const serials = [0, 1, 2, 3, 4]
      .map((serial) => encodeIdentifier("TST0001", serial))
      .sort(compareIsolationOrder)
      .map((bytes) => decodeIdentifier(bytes).serial);
    expect(serials).toEqual([3, 1, 2, 4, 0]);
  });
});

describe("text", () => {
  it("lists resources as Linux does", () => {
    expect(formatResource({ kind: "io", start: 0x3f7, size: 1 })).toBe("io 0x3f7-0x3f7");
    expect(formatResource({ kind: "irq", start: 11, size: 1 })).toBe("irq 11");
    expect(formatResource({ kind: "dma", start: 0, size: 0 })).toBe("dma disabled");
  });

  it("reads hex bytes, but no half ones", () => {
    expect(parseHexBytes(" 0aFF\n10 ")).toEqual(Uint8Array.of(0x0a, 0xff, 0x10));
    expect(parseHexBytes("0 a")).toBeUndefined();
    expect(parseHexBytes("0g")).toBeUndefined();
  });

  it("escapes control characters and keeps accents", () => {
    expect(printable("é\x1b[2J\x9b\n\u202e")).toBe("é\\x1b[2J\\x9b\\x0a\\u202e");
    expect(printableLines("a\tb\n\r")).toBe("a\tb\n\\x0d");
  });
});
