import { applyIsapnpConf } from "@plugbus/isapnptools";
import { corpusFiles, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { apply, check, corpusCase, corpusPc } from "./bench.js";

const ON_PURPOSE_DIFFERENT = ["crlf", "unclosed-at-eof"];

function run(name) {
  const folder = ["isapnptools", "isapnp", name];
  const { roms, gone } = corpusCase(...folder);
  const pc = corpusPc(roms);
  const conf = { file: "input.conf", text: corpusText(...folder, "input.conf") };
  const result = applyIsapnpConf(pc.host, conf, { gone });
  const cards = roms.map((_, index) => pc.isaPnpCard(index));
  return { ...result, cards, reference: (file) => corpusText(...folder, file) };
}

const withoutBanner = (text) => text.replace(/^.*?(?=Got DEBUG)/s, "");
const withoutOurLines = (text) => text.replace(/^input\.conf:\d+:\d+: .*\n/gm, "");

function parseRegisters(text) {
  return text
    .split(/^card /m)
    .slice(1)
    .map((card) => {
      const [, csn, state] = /csn=(\d+) state=(\S+)/.exec(card);
      const devices = card
        .split(/ld \d+:/)
        .slice(1)
        .map((line) => {
          const registers = new Uint8Array(256);
          for (const [, at, value] of line.matchAll(/(\w\w)=(\w\w)/g)) {
            registers[parseInt(at, 16)] = parseInt(value, 16);
          }
          return { registers };
        });
      return { csn: Number(csn), state, devices };
    });
}

describe.skipIf(!hasCorpus)("isapnp beside the original", () => {
  const cases = corpusFiles("isapnptools/isapnp").filter((c) => !ON_PURPOSE_DIFFERENT.includes(c));

  it.each(cases)("gives its output, status and registers for %s", (name) => {
    const { stdout, stderr, status, cards, reference } = run(name);
    expect(withoutBanner(stdout)).toBe(withoutBanner(reference("stdout.txt")));
    expect(withoutOurLines(stderr)).toBe(reference("stderr.txt"));
    expect(status).toBe(Number(reference("exit.txt")));
    expect(cards).toMatchObject(parseRegisters(reference("registers.txt")));
    if (status === 1) expect(stderr).toMatch(/^input\.conf:\d+:\d+: /m);
  });

  it("runs a CRLF file", () => {
    expect(run("crlf")).toMatchObject({ status: 0, stderr: "", cards: [{ csn: 1 }] });
  });

  it("reports an unclosed parenthesis, and runs nothing", () => {
    const { status, stderr, cards } = run("unclosed-at-eof");
    expect(stderr).toContain('input.conf:4:23: this "(" is unclosed');
    expect([status, cards[0].csn]).toEqual([1, 0]);
  });

  it("names the near match of a card that is not there", () => {
    expect(run("real-other-serial").stderr).toContain("did you mean CTL00e4/500130977?");
  });
});

describe.skipIf(!hasCorpus)("posted isapnp.conf files", () => {
  const posted = (file) => corpusText("isapnptools", "conf", file);

  it.each(corpusTable("isapnptools", "conf", "index.tsv"))(
    "parses $file if the original does",
    (row) => {
      const { stderr } = apply(corpusPc([]), posted(row.file));
      expect(stderr.includes("parsing config file")).toBe(row["parses with isapnp 1.27"] === "no");
    },
  );

  it.each([
    ["opti931-mail-wrapped-v110.conf", /:29:1: .*wrapped/],
    ["sb16-forum-mangled-v126.conf", /:8:1: .*after IDENTIFY.*line 7 is cut short/],
  ])("names the damage in %s", (file, message) => {
    expect(apply(corpusPc([]), posted(file)).stderr).toMatch(message);
  });

  it.each([
    ["vibra16x-dma5.conf", "creative-ct4170.bin", /:9:10: .*not offer channel 5 for DMA 1/],
    ["awe64gold-io0-thrice-v110.conf", "creative-ct4390.bin", /IO 0 is set 3 times/],
    ["awe64-tabs-no-dma0.conf", "creative-ct4500-c5.bin", /DMA 0 is missing/],
    ["awe64-no-readport.conf", "creative-ct4380-noide.bin", /wavetable.*\(IO 1 \(BASE 0x0a20\)\)/],
    ["awe32-audio-as-ld1.conf", "creative-ct3990.bin", /\(IDE\) does not offer IRQ 5/],
  ])("--check finds the mistake in %s", (file, rom, message) => {
    const { status, stdout } = check(corpusPc([rom]), posted(file));
    expect(stdout).toMatch(message);
    expect(status).toBe(1);
  });

  it.each([
    ["vibra16x-indented.conf", "creative-ct4170.bin"],
    ["awe64-three-wavetable-ports.conf", "creative-ct4500-c5.bin"],
    ["awe64-dell-mixed-alternatives-v117.conf", "creative-ct4502-dell.bin"],
  ])("--check passes %s", (file, rom) => {
    const { stdout } = check(
      corpusPc([rom]),
      posted(file).replace(/(CONFIGURE \w+)\/\S+/g, "$1/#1"),
    );
    expect(stdout).toBe("The file fits the cards.\n");
  });
});
