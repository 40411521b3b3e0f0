import { readCard } from "@plugbus/pnp-format";
import { corpusBytes, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { annotateImage, checkImage, fixChecksums, repairImage } from "../src/index.js";
import { flipped, load, sample, withHeader } from "./sample.js";

const offsetOf = (text) =>
  annotateImage(load(sample)).find((region) => region.text === text).offset;
const { end } = readCard(sample);

describe("repair", { timeout: 60_000 }, () => {
  it("leaves a healthy image alone", () => {
    expect(repairImage(load(sample))).toMatchObject({ verdict: "undamaged", changes: [] });
  });

  it.each([
    ["a vendor letter", 1, 0x10],
    ["a tag's type", offsetOf("io 0x220-0x22f"), 0x80],
    ["a name's length", offsetOf('name "Audio"') + 1, 0x08],
    ["a port's maximum", offsetOf("io 0x388-0x38b") + 4, 0x02],
    ["the end tag", end - 2, 0x20],
  ])("finds a flip in %s, behind a header too", (_, offset, mask) => {
    const damaged = withHeader("ESS ES1868", flipped(sample, offset, mask));
    const image = load(damaged);
    const repair = repairImage(image);
    expect(repair).toMatchObject({
      verdict: "likely",
      changes: [{ offset: offset + 8, reason: "flipped" }],
    });
    expect(repair.image.bytes).toEqual(withHeader("ESS ES1868", sample));
    expect(image.bytes).toEqual(damaged);
  });

  it("finds two flips that cancel in the checksum", () => {
    const lowMaximum = flipped(sample, offsetOf("io 0x388-0x38b") + 3, 0x80);
    const damaged = flipped(lowMaximum, offsetOf('name "Game"') + 4, 0x80);
    expect(readCard(damaged).dataSum).toBe(0);
    expect(repairImage(load(damaged)).image.bytes).toEqual(sample);
  });

  it("is unsure of a flip in the serial number, where any value is as good as another", () => {
    const repair = repairImage(load(flipped(sample, 6, 0x04)));
    expect(repair.verdict).toBe("unsure");
    expect(repair.candidates.map(({ image }) => image.bytes)).toContainEqual(sample);
  });

  it("recomputes a checksum that no flip explains, and says that it is unsure", () => {
    const repair = repairImage(load(flipped(sample, end - 1, 0x5a)));
    expect(repair).toMatchObject({ verdict: "unsure", changes: [{ reason: "recomputed" }] });
    expect(repair.image.bytes).toEqual(sample);
  });

  it("fails on a blank or a cut image", () => {
    expect(repairImage(load(new Uint8Array(256).fill(0xff))).verdict).toBe("failed");
    expect(repairImage(load(sample.subarray(0, 60))).verdict).toBe("failed");
  });

  it("fixes only the checksums on request", () => {
    const { image, changes } = fixChecksums(load(flipped(flipped(sample, 1, 0x10), 20, 1)));
    expect(changes.map(({ offset }) => offset)).toEqual([8, end - 1]);
    expect(checkImage(image)).toEqual([]);
  });

  it.skipIf(!hasCorpus).each(["creative-ct3990", "creative-ct4380"])(
    "undoes the real bit rot of %s",
    (name) => {
      const repair = repairImage(load(corpusBytes("roms", `${name}-bitrot.bin`)));
      expect(repair.verdict).toBe("likely");
      expect(repair.image.bytes).toEqual(corpusBytes("roms", `${name}.bin`));
    },
  );
});
