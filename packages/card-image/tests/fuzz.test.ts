import { concatBytes } from "@plugbus/pnp-format";
import { isInputError } from "@plugbus/text-input";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  annotateImage,
  checkImage,
  diffImages,
  fileBytesOf,
  imageToYaml,
  isDamaged,
  repairImage,
} from "../src/index.js";
import { headers, load, sample, sampleListing, sampleYaml, swapped, withHeader } from "./sample.js";
import { textForms } from "./text-forms.js";

const scale = Number(process.env.FUZZ_SCALE ?? 1);
const run = (seed, numRuns, ...property) =>
  fc.assert(fc.property(...property), { seed, numRuns: numRuns * scale });

const byte = fc.oneof(fc.constantFrom(0, 1, 0xff), fc.nat(255));
const tag = fc
  .tuple(
    fc.oneof(
      fc.nat(255),
      fc.constantFrom(
        0x0a,
        0x15,
        0x16,
        0x1c,
        0x23,
        0x2a,
        0x30,
        0x31,
        0x38,
        0x47,
        0x4b,
        0x81,
        0x82,
        0x84,
        0x85,
        0x86,
      ),
    ),
    fc.constantFrom(0, 1, 9, 9, 17, 17),
    fc.array(byte, { minLength: 17, maxLength: 17 }),
  )
  .map(([first, length, body]) =>
    first & 0x80
      ? [first, length, 0, ...body.slice(0, length)]
      : [first, ...body.slice(0, first & 7)],
  );

const oddCard = fc
  .tuple(
    fc.uint8Array({ minLength: 9, maxLength: 9 }),
    fc.array(tag, { maxLength: 25, size: "max" }),
    fc.constantFrom([], [0x79, 0], [0x79, 1, 5, 5, 5, 5]),
  )
  .map(([identifier, tags, end]) => concatBytes([identifier, ...tags, end]));

const mutated = (bytes) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(170), byte), { maxLength: 5 }),
      fc.integer({ min: 40, max: 400 }),
      fc.boolean(),
    )
    .map(([edits, length, swap]) => {
      const result = edits
        .reduce((now, [at, value]) => now.with(at, value), bytes)
        .slice(0, length);
      return swap ? swapped(result) : result;
    });

const anyImage = fc.oneof(
  { arbitrary: oddCard, weight: 5 },
  mutated(sample),
  ...Object.keys(headers).map((name) => mutated(withHeader(name, sample))),
);

/** The image, or undefined after a clear refusal. Any other error fails the test. */
function loadOrRefuse(contents) {
  try {
    return load(contents);
  } catch (error) {
    if (!isInputError(error)) throw error;
    expect(error.message).toMatch(/^card\b.*: ./);
    return undefined;
  }
}

describe("any bytes", { timeout: 120_000 * scale }, () => {
  it("come back exactly from their YAML, which holds no control character", () => {
    run(1, 250, anyImage, (bytes) => {
      const image = loadOrRefuse(bytes);
      fc.pre(image?.format === "raw");
      const yaml = imageToYaml(image);
      expect(yaml).not.toMatch(/(?!\n)\p{Cc}/u);
      expect(fileBytesOf(load(yaml))).toEqual(bytes);
    });
  });

  it("come back even as the largest image, full of the smallest tags", () => {
    const bytes = new Uint8Array(0x10000).map((_, at) => (at < 9 ? 0 : [0x30, 0x38, 0x60][at % 3]));
    expect(Buffer.compare(load(imageToYaml(load(bytes))).bytes, bytes)).toBe(0);
  });

  it("are annotated without a gap, checked and compared", () => {
    run(2, 150, anyImage, (bytes) => {
      const image = loadOrRefuse(bytes);
      fc.pre(image !== undefined);
      const regions = annotateImage(image);
      expect([...regions.map(({ offset }) => offset), bytes.length]).toEqual([
        0,
        ...regions.map(({ end }) => end),
      ]);
      expect(checkImage(image).filter(({ offset }) => offset > bytes.length)).toEqual([]);
      expect(diffImages(image, image)).toEqual([]);
      expect(diffImages(load(sample), image).length > 0).toBe(Buffer.compare(bytes, sample) !== 0);
    });
  });

  it("are repaired into something that passes the check, or the repair says that it failed", () => {
    run(3, 6, anyImage, (bytes) => {
      const image = loadOrRefuse(bytes);
      fc.pre(image !== undefined);
      const repair = repairImage(image);
      expect(isDamaged(checkImage(repair.image))).toBe(repair.verdict === "failed");
    });
  });
});

describe("mangled text", { timeout: 120_000 * scale }, () => {
  const texts = [
    ["YAML", sampleYaml],
    ["pnpdump", sampleListing(1)],
    ...textForms.map(({ name, write }) => [name, write(sample)]),
  ];
  const junk = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.constantFrom(
      "",
      "\n",
      "\n*\n",
      "ffffffff",
      "0x",
      "99999999999",
      "/*",
      '"',
      "'",
      "{",
      "]",
      ": ",
      "-1",
      "音",
      "\n#",
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(1000), fc.nat(12), junk), { minLength: 1, maxLength: 4 });

  it.each(texts)("in %s form loads or is refused clearly", (_, text) => {
    run(4, 50, edits, (list) => {
      const mangled = list.reduce((now, [place, cut, insert]) => {
        const at = Math.floor((now.length * place) / 1000);
        return now.slice(0, at) + insert + now.slice(at + cut);
      }, text);
      expect(loadOrRefuse(mangled)?.bytes.length ?? 0).toBeLessThanOrEqual(0x10000);
    });
  });
});
