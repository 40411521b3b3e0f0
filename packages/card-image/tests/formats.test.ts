import { byteSum, hexBytes, hexDigits, readCard } from "@plugbus/pnp-format";
import { hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { headerName, romOf } from "../src/index.js";
import { flipped, headers, load, realImages, sample, swapped, withHeader } from "./sample.js";
import { textForms } from "./text-forms.js";

const tight = sample.slice(0, readCard(sample).end);

describe("raw images", () => {
  it.each(Object.keys(headers))("recognises the %s header, swapped or damaged too", (name) => {
    const bytes = withHeader(name, sample);
    const damaged = flipped(sample, 2, 1);
    expect(headerName(load(bytes))).toBe(`${name} header`);
    expect(romOf(load(bytes))).toEqual(sample);
    expect(load(swapped(bytes))).toMatchObject({ bytes, swapped: true });
    expect(romOf(load(withHeader(name, damaged)))).toEqual(damaged);
  });

  it("finds a healthy card behind a header of unknown make", () => {
    const image = load(Uint8Array.of(1, 2, 3, 4, 5, ...sample));
    expect([headerName(image), image.headerLength]).toEqual(["unknown vendor header", 5]);
  });

  it("sees no header and no swap after any one flip near the start", () => {
    for (let bit = 0; bit < 8 * 40; bit++) {
      expect(load(flipped(sample, bit >> 3, 1 << (bit & 7)))).toMatchObject({
        headerLength: 0,
        swapped: false,
      });
    }
  });

  it.each([
    [new Uint8Array(0), /0 bytes are too few/],
    [new Uint8Array(0x10001), /too many for a card/],
    [new Uint8Array(2 ** 20 + 1), /larger than the limit/],
    ["Dear all,\nmy card is dead.\n", /not card YAML, Intel HEX/],
  ])("refuses what cannot be a card (%#)", (contents, message) => {
    expect(() => load(contents)).toThrow(message);
  });
});

describe.each(textForms)("$name", ({ format, write }) => {
  it("gives back the bytes, padded or ending in mid-row", () => {
    expect(load(write(sample))).toMatchObject({ format, bytes: sample, swapped: false });
    expect(load(write(tight)).bytes).toEqual(tight);
  });

  it("reads the same in UTF-16 with CRLF, and amid a message", () => {
    const text = `Hello, this is my dump:\n\n${write(sample)}\n\nbe well\n`;
    expect(load(Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le")).bytes).toEqual(sample);
  });

  it.skipIf(!hasCorpus)("gives back every real image", () => {
    for (const { bytes, headerLength } of realImages) {
      const image = load(write(bytes));
      expect([hexBytes(image.bytes), image.headerLength]).toEqual([hexBytes(bytes), headerLength]);
    }
  });
});

describe("text that is not quite right", () => {
  const written = (name) => textForms.find((form) => form.name === name).write(sample);

  it.each([
    ["xxd", /^00000020.*\n/m, "", /card:2: .*is a line missing/],
    ["hexdump -C", /(?<=00000010 {2}.. ..) ../, " 0g", /card:2: .*"0g" is not hex/],
    ["plain pairs", /(?<=\n.. ..) ../, " O0", /card:2: .*"O0" is not hex/],
    ["plain pairs", /(?<=\n)../, "l0", /card:2: .*"l0" is not hex/],
    ["plain pairs", /\n.*/, "\n*", /card:1: .*dump with -v/],
    ["Intel HEX", /(?<=\n:10001000)../, "00", /card:2: .*checksum is wrong/],
    ["C array", "0x0a", "VERSION_TAG", /card:3: .*"VERSION_TAG" is not a byte/],
  ])("%s gets the line and the cause", (name, from, to, message) => {
    expect(() => load(written(name).replace(from, to))).toThrow(message);
  });

  it("refuses a dump or Intel HEX that would unfold into gigabytes", () => {
    const row = hexBytes(sample.subarray(0, 16));
    expect(() => load(`00000000  ${row}\n*\nfffffff0\n`)).toThrow(/more than the limit/);
    const far = [2, 0, 0, 4, 0xff, 0xff];
    const text = `:0100000000ff\n:${hexBytes(far, "")}${hexDigits(-byteSum(far) & 0xff, 2)}\n:0100000000ff\n:00000001ff\n`;
    expect(() => load(text)).toThrow(/the limit is 65536/);
  });

  it("reads characters, octal and comments in C, and asks which of two arrays is meant", () => {
    const items = Array.from(tight, (byte) =>
      /[a-z ]/i.test(String.fromCharCode(byte))
        ? `'${String.fromCharCode(byte)}'`
        : `0${byte.toString(8)} /* { , */`,
    );
    const source = `${written("C array")}\nuint8_t second[] = { ${items.join(", ")} };`;
    expect(() => load(source)).toThrow(/holds 2 cards/);
    expect(load(source, { card: 2 })).toMatchObject({ bytes: tight, cardCount: 2 });
  });
});
