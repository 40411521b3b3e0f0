import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { diffImages } from "../src/index.js";
import { load, sampleListing } from "./sample.js";

describe("pnpdump text", () => {
  it("is read through mail quoting, one card at a time", () => {
    const text = (sampleListing(1) + sampleListing(2)).replaceAll("\n", "\n> ");
    expect(() => load(text)).toThrow(/holds 2 cards/);
    const card = readCard(load(text, { card: 2 }).bytes);
    expect(card).toMatchObject({
      id: "TST0001",
      serial: 2,
      name: "Two  blanks",
      vendorVersion: 0x21,
    });
    expect(card.devices[0].options.entries.map(({ descriptor }) => descriptor)).toEqual([
      { kind: "io", min: 0x200, max: 0x300, align: 32, size: 8, decode: 10 },
      { kind: "irq", lines: [3, 5, 11], flags: 8 },
    ]);
  });

  it("is read with the no-break spaces of a forum page", () => {
    const text = sampleListing(1);
    expect(load(text.replaceAll(" ", "\u00a0"))).toEqual(load(text));
  });

  it("takes 32-bit memory and long vendor tags", () => {
    const more = [
      "Memory is writeable",
      "Minimum memory base address 0xe0000000",
      "Maximum memory base address 0xe0100000",
      "Range base alignment 65536 bytes",
      "Range length 4096 bytes",
      "Vendor defined tag:  84 01 02 03 04 05 06 07 08",
    ];
    const { tags } = readCard(load(sampleListing(1, `# ${more.join("\n# ")}`)).bytes);
    expect(tags.slice(-3, -1).map(({ tag }) => tag)).toEqual([
      { type: "memory32", flags: 1, min: 0xe0000000, max: 0xe0100000, align: 65536, size: 4096 },
      { type: "large-vendor", data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8) },
    ]);
  });

  it("says where lines were cut out", () => {
    expect(() => load(sampleListing(1).replace(/.*Maximum.*\n/, ""))).toThrow(/card:6: .*cut out/);
    expect(() => load(sampleListing(1).replace(/.*decodes.*\n/, ""))).toThrow(/card:6: .*cut out/);
    expect(() => load("(CONFIGURE TST0001/1 (LD 0 (ACT Y)))")).toThrow(/rebuilt from the comments/);
  });
});

describe.skipIf(!hasCorpus)("what the real pnpdump printed", () => {
  const listings = corpusFiles("isapnptools/pnpdump", ".txt").filter(
    (file) => !corpusText("isapnptools/pnpdump", file).includes("No boards found"),
  );

  it.each(listings)("%s rebuilds the same card", (file) => {
    const original = load(corpusBytes("roms", `${file.split(".")[0]}.bin`));
    const rebuilt = load(corpusBytes("isapnptools/pnpdump", file));
    expect(diffImages(original, rebuilt).filter(({ significant }) => significant)).toEqual([]);
    expect(readCard(rebuilt.bytes).dataSum).toBe(0);
  });

  it("rebuilds a posted file, or says what it lacks", () => {
    const outcomes = corpusFiles("isapnptools/conf", ".conf").map((file) => {
      try {
        return readCard(load(corpusBytes("isapnptools/conf", file), { card: 1 }).bytes).id;
      } catch (error) {
        expect(error.message).toMatch(/cut out|rebuilt from the comments/);
        return undefined;
      }
    });
    expect(outcomes).toContain("RTL8019");
  });
});
