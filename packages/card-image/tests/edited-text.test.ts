import { hexBytes, readCard } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { checkImage, diffImages, isDamaged, loadDevices } from "../src/index.js";
import { load, sample, sampleListing } from "./sample.js";
import { textForms } from "./text-forms.js";

const written = (name, bytes = sample) => textForms.find((form) => form.name === name).write(bytes);
const without = (lines, from, count = 1) => lines.toSpliced(from, count).join("\n");

/** The card, or undefined for a refusal, which names a line if the form can still be told. */
function loadOrRefuse(text) {
  try {
    return load(text);
  } catch (error) {
    if (!/this text is not|holds 2 cards/.test(error.message))
      expect(error.message).toMatch(/^card:\d+: /);
    return undefined;
  }
}

describe("Intel HEX", () => {
  const lines = written("Intel HEX").split("\n");
  const inWords = (line, at) => {
    const sum = (parseInt(line.slice(-2), 16) + 8 * at) & 0xff;
    return `:1000${hexBytes([8 * at])}${line.slice(7, -2)}${hexBytes([sum])}`;
  };

  it.each([
    [lines.slice(0, 12).join("\n"), /card:12: .*without its end record/],
    [lines.with(4, lines[4].slice(1)).join("\n"), /card:5: .*does not start with a colon/],
    [[...lines.slice(0, -1).map(inWords), lines.at(-1)].join("\n"), /card:2: .*count words/],
    [lines.toSpliced(2, 0, lines[2]).join("\n"), /card:4: .*overlaps the one on line 3/],
    [without(lines, 3), /card:4: .*bytes from 0x30 to 0x3f/],
    [without(lines, 0), /card:1: .*start at 0x10/],
    [without(lines, 4, 12), /card:4: .*before the card's end tag/],
    [[...lines, ...lines].join("\n"), /card:18: .*two files joined/],
  ])("names the line and the fault of the file (%#)", (text, message) => {
    expect(() => load(text)).toThrow(message);
  });

  it("takes a gap in the padding for erased bytes", () => {
    expect(load(without(lines, 14)).bytes).toEqual(sample);
  });
});

describe("hex dumps and arrays", () => {
  it.each(["xxd", "hexdump -C", "plain pairs", "Intel HEX", "assembly", "escaped string"])(
    "never blames the card for %s that is cut at a line",
    (name) => {
      const lines = written(name).split("\n");
      for (let count = 2; count < lines.length; count++) {
        const image = loadOrRefuse(lines.slice(0, count).join("\n"));
        expect(image !== undefined && isDamaged(checkImage(image))).toBe(false);
      }
    },
  );

  it("notices a row that has lost a byte, and first rows that are missing", () => {
    const lines = written("plain pairs").split("\n");
    expect(() => load(lines.with(2, lines[2].slice(3)).join("\n"))).toThrow(/card:3: .*15 bytes/);
    expect(() => load(without(written("xxd").split("\n"), 0, 4))).toThrow(/first lines missing/);
  });
});

describe("files of other kinds", () => {
  const numbers = "0x01, 0x05, 0x09, 0x11, 0x21, 0x41, 0x81, 0x03, 0x07, 0x0f";
  it.each([
    [
      '[Version]\nSignature="$CHICAGO$"\n[Reg]\nHKR,,Map,1,\\\n00,01,02,03,04,05,06,07,08,09\n',
      /INF/,
    ],
    ['BOARD\n  ID = "TCM5920"\nIOPORT(1) = 0zc80h\n', /EISA configuration/],
    [
      "Settings\n220\n240\nface\ndead beef 0000 1111 2222\nThat is all.\nGoodbye.\n",
      /not card YAML/,
    ],
    [`int table[] = { ${numbers} };\nint main() { return 0; }\n`, /not card YAML/],
    [Uint8Array.of(0x4d, 0x5a, 0x90, 0, 3, ...new Uint8Array(200)), /DOS or Windows program/],
  ])("are not taken for a card (%#)", (contents, message) => {
    expect(() => load(contents)).toThrow(message);
  });
});

describe("pnpdump text", () => {
  it("is read with the NULs of a terminal capture", () => {
    const text = sampleListing(1);
    expect(load(`${text}\0\0\0`)).toEqual(load(text));
    expect(load(text.replaceAll("\n", "\r\n\0"))).toEqual(load(text));
  });

  it("is refused as a whole machine when a card that it announces is missing", () => {
    const text = `# Board 2 has serial identifier 00 00 00 00 02 01 00 74 52\n${sampleListing(1)}`;
    expect(() => loadDevices(Buffer.from(text), { file: "a" })).toThrow(/a:1: .*card 2 was cut/);
  });
});

describe.skipIf(!hasCorpus)("real pnpdump listings", () => {
  it.each([
    ["awe32-ctl0043-faq-1997.txt", "CTL0043", 4],
    ["highscreen-lwc1060-v126.txt", "LWC1060", 4],
    ["edimax-edi0119-nic-and-modem.txt", "EDI0119", 1],
  ])("reads %s", (file, id, deviceCount) => {
    const card = readCard(load(corpusBytes("posted/listings", file)).bytes);
    expect([card.id, card.devices.length, card.faults]).toEqual([id, deviceCount, []]);
  });

  it("keeps the bytes of a name, whichever code page they seem to be in", () => {
    const { bytes } = load(corpusBytes("posted/listings/edimax-edi0119-nic-and-modem.txt"));
    expect(hexBytes(bytes)).toContain("43 41 52 44 80");
  });

  it.each([
    ["posted/conf/faq-awe32-edited-stray-html.conf", /card:\d+: .*cut out/],
    ["isapnptools/conf/awe64-dell-mixed-alternatives-v117.conf", /card:\d+: .*cut out/],
  ])("refuses %s, which its owner edited", (file, message) => {
    expect(() => load(corpusBytes(file))).toThrow(message);
  });

  it("reads a listing that mail has quoted and wrapped", () => {
    const text = corpusText("posted/listings/highscreen-lwc1060-v126.txt");
    const mailed = text.replace(/^(.{30,50}) (\S.{12,})$/gm, "$1\n$2").replace(/^/gm, "> ");
    expect(load(mailed).bytes).toEqual(load(text).bytes);
  });

  // pnpdump states these once, so nothing else in the listing can show that one is gone.
  const STATED_ONCE =
    /Compatible|ANSI|Vendor defined|Device supports|shadowable|expansion|IRQ 2 inv/;
  const rounds = Number(process.env.PLUGBUS_FUZZ_ROUNDS ?? 8);

  const listings = corpusFiles("isapnptools/pnpdump", ".plain.txt").filter(
    (file) => !corpusText("isapnptools/pnpdump", file).includes("No boards found"),
  );

  it.each(listings)(
    "%s, cut or with a line lost or doubled, is refused or the same card",
    (file) => {
      const text = corpusText("isapnptools/pnpdump", file);
      const original = load(text);
      const lines = text.split("\n");
      let seed = text.length;
      const below = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
      const start = text.indexOf("# Card 1");
      for (let round = 0; round < rounds; round++) {
        const at = below(lines.length);
        const edits = [
          () => text.slice(0, start + 40 + below(text.length - start)),
          () => without(lines, at),
          () => lines.toSpliced(at, 0, lines[at]).join("\n"),
          () => lines.with(at, lines[at].replace(/(?<=[a-z]{3})[a-z]{2}/, "~")).join("\n"),
        ];
        const kind = round % edits.length;
        if (kind > 0 && STATED_ONCE.test(lines[at])) continue;
        const image = loadOrRefuse(edits[kind]());
        const changes = image ? diffImages(original, image) : [];
        expect(changes, `edit ${kind} of line ${at + 1}: ${lines[at]}`).toEqual([]);
      }
    },
    600_000,
  );
});
