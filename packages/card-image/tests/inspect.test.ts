import { readCard } from "@plugbus/pnp-format";
import { hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { annotateImage, checkImage, diffImages, isDamaged } from "../src/index.js";
import { edited, flipped, load, realImages, sample, swapped, withHeader } from "./sample.js";

const { end } = readCard(sample);

describe("checking", () => {
  it("finds nothing in a healthy image, with a header or without", () => {
    expect(checkImage(load(sample))).toEqual([]);
    expect(checkImage(load(withHeader("ESS ES1868", sample)))).toEqual([]);
  });

  it("counts the header in its offsets", () => {
    const damaged = withHeader("ESS ES1868", flipped(flipped(sample, 4, 1), 20, 1));
    expect(checkImage(load(damaged))).toMatchObject([
      { code: "identifier-checksum", offset: 16 },
      { code: "data-checksum", offset: 8 + end - 1 },
    ]);
  });

  it.each([
    ["empty-range", "damage", edited("max: 0x280", "max: 0x200")],
    ["range-overflow", "damage", edited("0x200-0x207", "{ min: 0xfffc, size: 8 }")],
    [
      "too-many-descriptors",
      "damage",
      edited("- sets:", "- irq: 3\n      - irq: 4\n      - sets:"),
    ],
    ["truncated", "damage", load(sample.subarray(0, 20))],
    ["blank", "damage", load(new Uint8Array(128).fill(0xff))],
    ["header-count", "damage", load(withHeader("Crystal CS4232", sample).with(2, 0))],
    ["set-structure", "warning", edited("- sets:", "- closed: false\n        sets:")],
    ["reserved-value", "warning", edited("irq: 5", "irq: 2")],
    ["no-version", "warning", edited("name:", "pnpVersion: none\nname:")],
    ["data-checksum", "warning", load(sample.with(end - 1, 0))],
  ])("reports %s as %s", (code, severity, image) => {
    expect(checkImage(image)).toMatchObject([{ code, severity }]);
  });

  it.skipIf(!hasCorpus)("calls exactly the real images with a bad checksum damaged", () => {
    const wrong = realImages.filter(
      ({ bytes, healthy }) => isDamaged(checkImage(load(bytes))) === healthy,
    );
    expect(wrong.map(({ file }) => file)).toEqual([]);
  });
});

describe("annotating", () => {
  it("names each part with its bytes and its depth", () => {
    const regions = annotateImage(load(withHeader("ESS ES1868", sample)));
    expect(regions.slice(0, 2)).toMatchObject([
      { offset: 0, end: 8, text: "ESS ES1868 header" },
      { offset: 8, end: 12, text: "card id TST0100" },
    ]);
    expect(regions).toContainEqual(
      expect.objectContaining({ text: "io 0x220-0x22f", depth: 2, device: 0 }),
    );
    expect(regions).toContainEqual(
      expect.objectContaining({ text: "io 0x200-0x207", depth: 1, device: 1 }),
    );
    expect(regions.at(-1)).toMatchObject({ kind: "trailer", offset: 8 + end, end: 8 + 256 });
  });
});

describe("comparing", () => {
  const changes = (image) =>
    diffImages(load(sample), image).filter(({ significant }) => significant);

  it("finds nothing between equal bytes", () => {
    expect(diffImages(load(sample), load(sample))).toEqual([]);
  });

  it.each([
    ["a header", load(withHeader("ESS ES1868", sample))],
    ["byte order", load(swapped(sample))],
    ["padding", edited("size: 256", "size: 256\nfill: 00")],
    ["tag forms", edited("irq: 5", "irq: { lines: 5, trigger: high-edge }")],
    ["the order of kinds", edited(/(- irq: 5)(\s+)(- dma: 1)/, "$3$2$1")],
  ])("mentions %s without calling the cards different", (_, image) => {
    expect(changes(image)).toEqual([]);
    expect(diffImages(load(sample), image)).not.toEqual([]);
  });

  it("names the device and the set of a change", () => {
    expect(changes(edited("[5, 7, 9, 10]", "[5, 7]"))).toMatchObject([
      {
        place: "device 0 (TST0001), set 1",
        before: "irq 5, 7, 9, 10 (high-edge)",
        after: "irq 5, 7 (high-edge)",
      },
    ]);
  });

  it("does not blame the later devices for one that was put in", () => {
    expect(changes(edited("devices:", "devices:\n  - id: PNP0600"))).toMatchObject([
      { place: "device 0 (PNP0600)", before: undefined },
    ]);
  });
});
