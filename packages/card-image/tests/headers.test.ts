import { hexBytes } from "@plugbus/pnp-format";
import { corpusBytes, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { checkImage, fixChecksums, headerName, imageToYaml } from "../src/index.js";
import { flipped, load, sampleListing, sampleYaml } from "./sample.js";

const codes = (image) => checkImage(image).map(({ code }) => code);

describe.skipIf(!hasCorpus)("the 3C509B", () => {
  const dump = (model) => corpusBytes("posted/cards", `3com-3c509b-${model}.bin`);

  it.each(["tp", "tpo"])("is known in its %s form, with all four checksums right", (model) => {
    const image = load(dump(model));
    expect([headerName(image), codes(image)]).toEqual(["3Com 3C509B header", []]);
    expect(load(imageToYaml(image)).bytes).toEqual(dump(model));
  });

  it("gets the right header checksum after an edit", () => {
    const edited = load(imageToYaml(load(dump("tpo"))).replace("min: 0x210", "min: 0x300"));
    expect([edited.bytes[0x2f], codes(edited)]).toEqual([0x62, []]);
  });

  it("has a wrong one reported, kept while unedited, and put right on request", () => {
    const image = load(flipped(dump("tpo"), 0x2f, 0x10));
    expect(checkImage(image)).toMatchObject([{ code: "header-checksum", offset: 0x2f }]);
    expect(load(imageToYaml(image)).bytes).toEqual(image.bytes);
    expect(fixChecksums(image).image.bytes).toEqual(dump("tpo"));
  });
});

it("warns that an unknown header may hold a checksum", () => {
  expect(load(`${sampleYaml}header: 01 02 03 04 05\n`).notes.join()).toMatch(/checksum of its own/);
  expect(load(sampleYaml).notes).toBeUndefined();
});

it("warns of a card with both kinds of memory tag", () => {
  const ranges = "- mem: 0xd0000-0xd3fff\n      - mem: 0x10000000-0x100fffff";
  expect(codes(load(sampleYaml.replace("- io: 0x200-0x207", ranges)))).toEqual(["mixed-memory"]);
});

describe.each([
  ["cp866", "8a a0 e0 e2 a0"],
  ["windows-1251", "ca e0 f0 f2 e0"],
])("names in %s", (encoding, bytes) => {
  const yaml = sampleYaml.replace("Test Sound Card", "Карта");
  const savedIn = (text) => {
    const [before, after] = text.split("Карта").map((part) => Buffer.from(part));
    return Buffer.concat([before, Buffer.from(bytes.replaceAll(" ", ""), "hex"), after]);
  };

  it("are built, shown and built again", () => {
    const image = load(savedIn(yaml), { encoding });
    expect(hexBytes(image.bytes)).toContain(bytes);
    expect(load(yaml, { encoding }).bytes).toEqual(image.bytes);
    const shown = imageToYaml(image, { encoding });
    expect(shown).toContain("name: Карта");
    expect(load(shown).bytes).toEqual(image.bytes);
    expect(() => load(yaml)).toThrow(/has no "К"; choose another encoding/);
  });

  it("come out of a listing as the card's own bytes", () => {
    const listing = sampleListing(1).replace("Two  blanks", "Карта");
    expect(hexBytes(load(savedIn(listing)).bytes)).toContain(bytes);
    expect(hexBytes(load(listing, { encoding }).bytes)).toContain(bytes);
  });
});
