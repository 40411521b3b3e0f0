import { existsSync } from "node:fs";
import { pnpdump } from "@plugbus/isapnptools";
import { corpusFiles, corpusPath, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { apply, check, corpusCase, corpusPc } from "./bench.js";

const MODES = {
  plain: {},
  config: { config: true },
  masks: { masks: true },
  dumpregs: { dumpRegisters: true },
  ignorecsum: { ignoreChecksum: true },
};

const THEIR_ADVICE =
  /^# (Edit the|Note that|Don't forget|Multiple choice|Choose UPPER|Returns all)/;
const OUR_ADVICE = /^# (Use only one|A card takes|This ends)/;

/** All lines but the banner and the advice. */
function factsOf(listing) {
  return listing
    .slice(listing.indexOf("# Trying"))
    .replace(/^#\n(# .*\n)+\n(?=\(CONFIGURE)/gm, (advice) =>
      advice.slice(advice.lastIndexOf("#\n")).replace(/# .*\n/g, ""),
    )
    .split("\n")
    .filter(
      (line) => !THEIR_ADVICE.test(line) && !OUR_ADVICE.test(line) && !line.startsWith("# Hint"),
    );
}

/** Hides which lines --config chose, and their values. */
const withoutChoices = (lines) =>
  lines.map((line) =>
    line.replace(/^[# ] (?=\()/, "? ").replace(/\((BASE|IRQ|CHANNEL|UPPER) \w+/g, "($1"),
  );

describe.skipIf(!hasCorpus)("pnpdump beside the original", () => {
  it.each(corpusFiles("isapnptools/pnpdump", ".txt"))("states the same as %s", (file) => {
    const [rom, mode] = file.split(".");
    const { stdout, stderr, status } = pnpdump(corpusPc([`${rom}.bin`]).host, MODES[mode]);
    const view = mode === "config" ? (text) => withoutChoices(factsOf(text)) : factsOf;
    expect(view(stdout)).toEqual(view(corpusText("isapnptools", "pnpdump", file)));
    expect([status, stderr]).toEqual([0, ""]);
  });

  it.each(corpusFiles("isapnptools/script"))(
    "writes the blocks of script/%s, less their defects",
    (file) => {
      const { script } = pnpdump(corpusPc([file.replace(".txt", ".bin")]).host, { config: true });
      const shape = (text) => text.trim().replace(/^((?:irq|dma|\w+_start)\[\d\])=\w+/gm, "$1");
      const corrected = corpusText("isapnptools", "script", file)
        .replace(/dev_ids\[([2-9])\]/g, (_, index) => `dev_ids[${index - 1}]`)
        .replace("\n ;", " ;")
        .replaceAll("irq_flags[0]=0x00", "irq_flags[0]=0x01");
      expect(shape(script.slice(script.indexOf("unset")))).toBe(shape(corrected));
    },
  );
});

describe.skipIf(!hasCorpus)("pnpdump on machines of several cards", () => {
  const machines = corpusTable("isapnptools", "machines", "index.tsv");

  it.each(machines)("lists $machine as the original does", ({ machine }) => {
    const folder = ["isapnptools", "machines", machine];
    const { roms, gone } = corpusCase(...folder);
    const { stdout } = pnpdump(corpusPc(roms).host, { gone });
    expect(factsOf(stdout)).toEqual(factsOf(corpusText(...folder, "plain.txt")));
  });

  it.each(machines)("gives $machine settings that isapnp takes", ({ machine }) => {
    const folder = ["isapnptools", "machines", machine];
    const { roms, gone } = corpusCase(...folder);
    const listing = expectRoundTrip(roms, gone);
    expect(listing.includes("# Left out")).toBe(!existsSync(corpusPath(...folder, "solution.tsv")));
  });

  it.each(corpusFiles("roms", ".bin"))("configures every device of %s in a typical PC", (rom) => {
    const gone = { file: "pc.gone", text: corpusText("isapnptools", "gone", "pc.gone") };
    expect(expectRoundTrip([rom], gone)).not.toContain("# (ACT Y)");
  });
});

function expectRoundTrip(roms, gone) {
  const { stdout } = pnpdump(corpusPc(roms).host, { config: true, ignoreChecksum: true, gone });
  expect(apply(corpusPc(roms), stdout, { gone })).toMatchObject({ status: 0, stderr: "" });
  const findings = check(corpusPc(roms), stdout, { gone }).stdout.split("\n");
  expect(
    findings.filter((line) => line.startsWith("a.conf") && !line.includes("wavetable")),
  ).toEqual([]);
  return stdout;
}
