import { hexBytes, readCard, readOptions } from "@plugbus/pnp-format";
import { hasCorpus } from "@plugbus/test-corpus";
import { readYaml } from "@plugbus/text-input";
import { describe, expect, it } from "vitest";
import { checkImage, fileBytesOf, imageToYaml, resourcesSchema, romOf } from "../src/index.js";
import {
  edited,
  flipped,
  load,
  realImages,
  sample,
  sampleYaml,
  swapped,
  withHeader,
} from "./sample.js";

const withResources = (items) =>
  `id: TST0001\ndevices:\n  - id: TST0002\n    resources: [${items}]\n`;
const codes = (image) => checkImage(image).map(({ code }) => code);

describe("card YAML", () => {
  it("is printed as a person would write it, with defaults left out", () => {
    expect(imageToYaml(load(sample))).toBe(sampleYaml);
  });

  it.each([
    ["io: 0x388-0x38b", "47 01 88 03 88 03 01 04"],
    ["io: { min: 220h, max: 640, align: 32, size: 16, decode: 10 }", "47 00 20 02 80 02 20 10"],
    ["io: { range: 0x201, fixed: true }", "4b 01 02 01"],
    ["irq: [7, 5]", "22 a0 00"],
    ["irq: { lines: 9, trigger: [low-level, high-edge] }", "23 00 02 09"],
    ["irq: []", "22 00 00"],
    ["dma: [1, 3]", "2a 0a 08"],
    ["dma: 5", "2a 20 12"],
    ["dma: { channels: 1, flags: [bus-master, type-f] }", "2a 02 64"],
    ["mem: 0xc8000-0xcbfff", "81 09 00 00 80 0c 80 0c 01 00 40 00"],
    [
      "mem: { min: 0xd0000, max: 0xe0000, align: 0x10000, size: 0x100, flags: rom }",
      "81 09 00 40 00 0d 00 0e 00 00 01 00",
    ],
    ["mem: 0xf0000000-0xf00000ff", "85 11 00 00 00 00 00 f0 00 00 00 f0 01 00 00 00 00 01 00 00"],
    ["mem: { range: 0x1000-0x1fff, fixed: true }", "86 09 00 00 00 10 00 00 00 10 00 00"],
    ["sets: [{ irq: 3 }, { priority: functional, irq: 4 }]", "30 22 08 00 31 02 22 10 00 38"],
    ["vendor: 01 02", "72 01 02"],
  ])("builds %s", (item, expected) => {
    expect(hexBytes(load(withResources(`{ ${item} }`)).bytes.slice(18, -2))).toBe(expected);
  });

  it.each([
    ["{ io: 220 }", /220 is ambiguous.*0x220/],
    ["{ iqr: 5 }", /did you mean "irq"/],
    ["{ irq: 16 }", /from 0 to 15/],
    ["{ io: { min: 0x200, max: 0x300, size: 8 } }", /align is missing/],
    ["{ io: { min: 0x200 } }", /size is missing/],
    ["{ io: 0x200-0x3ff }", /at most 255 ports/],
    ["{ dma: { channels: 1, flags: [8-bit, 16-bit] } }", /exclude each other/],
    ["{ sets: [{ priority: prefered }] }", /did you mean "preferred"/],
    ["{ compatible: PNP50 }", /three letters and four hex digits/],
    ["{ name: 音 }", /Windows-1252/],
  ])("names the line and the cause for %s", (item, cause) => {
    expect(() => load(withResources(item))).toThrow(/^card:4:\d+: devices\[0\]\.resources\[0\]/);
    expect(() => load(withResources(item))).toThrow(cause);
  });

  it("refuses a later version, and a card that outgrows its EEPROM", () => {
    expect(() => edited("version: 1", "version: 2")).toThrow(/reads version 1/);
    expect(() => edited("size: 256", "size: 128")).toThrow(/more than its size of 128/);
  });

  it.each([
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252 and CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1")],
    ["CP437 and Ctrl-Z", (text) => Buffer.from(`${text.replace("é", "\x82")}\x1a`, "latin1")],
  ])("keeps accents when saved as %s", (_, save) => {
    const image = load(
      save(sampleYaml.replace("Test Sound", "Café").replace("TST0100", "tst0100")),
    );
    expect(readCard(image.bytes)).toMatchObject({ id: "TST0100", name: "Café Card" });
    expect(imageToYaml(image)).toContain("name: Café Card\n");
  });

  it("keeps wrong checksums through comments and layout, but not through an edit", () => {
    const damaged = flipped(flipped(sample, 5, 4), 20, 1);
    const yaml = imageToYaml(load(damaged));
    expect(load(`# mine\n${yaml.replace("irq: 5", "irq: [05h]")}`).bytes).toEqual(damaged);
    expect(codes(load(yaml.replace("irq: 5", "irq: 7")))).toEqual([]);
  });

  it("keeps a Crystal header's count and firmware right when the tags grow", () => {
    const rom = Uint8Array.of(...sample.subarray(0, readCard(sample).end), 9, 8, 7);
    const yaml = imageToYaml(load(withHeader("Crystal CS4236/CS4237B", rom)));
    const { bytes } = load(yaml.replace("Game", "Game port"));
    expect(bytes[3]).toBe(bytes.length - 4);
    expect([...bytes.slice(-3)]).toEqual([9, 8, 7]);
  });

  it("builds a swapped dump back swapped", () => {
    expect(fileBytesOf(load(imageToYaml(load(swapped(sample)))))).toEqual(swapped(sample));
  });

  it("lends its resource list to other formats", () => {
    const { value } = readYaml("- sets: [{ irq: 4, io: 0x3f8-0x3ff }]", "list", resourcesSchema());
    expect(readOptions(value).entries).toMatchObject([
      { set: 0, descriptor: { kind: "io", min: 0x3f8, size: 8, decode: 16 } },
      { set: 0, descriptor: { kind: "irq", lines: [4] } },
    ]);
  });
});

describe.skipIf(!hasCorpus)("real images", () => {
  it.each(realImages)(
    "$file survives decoding and building, and an edit",
    ({ bytes, headerLength }) => {
      const image = load(bytes);
      expect(image).toMatchObject({ headerLength, swapped: false, format: "raw" });
      const yaml = imageToYaml(image);
      expect(fileBytesOf(load(yaml))).toEqual(bytes);
      expect(yaml).not.toContain("raw:");
      const renamed = load(yaml.replace(/^name: .*/m, `name: ${"N".repeat(45)}`));
      expect(readCard(romOf(renamed))).toMatchObject({ name: "N".repeat(45), faults: [] });
    },
  );
});
