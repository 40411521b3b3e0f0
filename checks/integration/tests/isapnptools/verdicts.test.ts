import { hex } from "@plugbus/pnp-format";
import { corpusBytes, corpusFiles, corpusText, hasCorpus } from "@plugbus/test-corpus";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { apply, check, corpusPc, device, hexCard, io, irq, pcOf, rom, soundCard } from "./bench.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 200);
const modem = rom("TST0002", 1, [device("PNP0501", 0x02), io(0x208, 0x3e8, 8, 4), irq(3, 5)]);

/** A run that fails or skips something makes the check fail. A file that passes runs cleanly. */
function expectAgreement(makePc, text, options) {
  const checked = check(makePc(), text, options);
  const run = apply(makePc(), text, options);
  const isRunSound = run.status === 0 && !/skipped|no card answers|cannot be read/.test(run.stderr);
  if (!isRunSound) expect(checked.status, `${run.stderr}\n${checked.stdout}`).toBe(1);
  return { checked, run, isRunSound };
}

const oneOf = (...values) => fc.constantFrom(...values);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const ports = (bases, size) =>
  joined(
    oneOf(...bases.map((base) => `(IO 0 (BASE ${hex(base)})`)),
    oneOf(`(SIZE ${size})`, `(SIZE ${size})`, ""),
    oneOf(")", ")", "(CHECK))"),
  );
const configure = (names, logical, ...items) =>
  joined(
    oneOf(...names),
    oneOf(` (LD ${logical} `),
    oneOf("", "", "(ACT N)"),
    ...items,
    oneOf("(ACT Y)))\n"),
  );
const SOUND = ["(CONFIGURE TST0001/7", "(CONFIGURE TST0001/#1", "(CSN 1", "(CSN 2"];
const MODEM = ["(CONFIGURE TST0002/1", "(CONFIGURE TST0002/#1", "(CSN 1", "(CSN 2"];

const file = joined(
  oneOf("", "(READPORT 0x213)", "(READPORT 0x213)", "(READPORT 0x203)", "(READPORT 0x20b)"),
  oneOf("(ISOLATE)", "(ISOLATE)", "(ISOLATE CLEAR)", "(CSN 2)", "(CSN 1)", ""),
  oneOf("(IDENTIFY *)", "(IDENTIFY *)", "(IDENTIFY 2)", ""),
  oneOf("\n", "(VERIFYLD N)\n", "(CONFLICT (IO FATAL)(IRQ FATAL)(DMA FATAL))\n"),
  fc
    .array(
      fc.oneof(
        configure(
          SOUND,
          0,
          ports([0x220], 16),
          oneOf("(INT 0 (IRQ 5))(DMA 0 (CHANNEL 1))(DMA 1 (CHANNEL 5))"),
        ),
        configure(SOUND, 1, ports([0x200, 0x208], 8)),
        configure(
          MODEM,
          0,
          ports([0x208, 0x218, 0x220, 0x2e8], 4),
          oneOf("(INT 0 (IRQ 3))", "(INT 0 (IRQ 5))"),
        ),
        oneOf("(WAITFORKEY)\n", "(IDENTIFY *)\n"),
      ),
      { minLength: 1, maxLength: 3 },
    )
    .map((statements) => statements.join("")),
);

const running = { devices: [{ logical: 0, active: { io: [0x220], irq: [3] } }] };
const machine = oneOf(
  [{}, {}],
  [{ csn: 1 }, { csn: 2 }],
  [{ csn: 2 }, { csn: 1 }],
  [{ csn: 1 }, { csn: 2, ...running }],
);

describe("isapnp --check and a run", () => {
  it(
    "agree on random files",
    () => {
      const verdicts = new Set();
      const property = fc.property(machine, file, ([first, second], text) => {
        const makePc = () => pcOf({ isapnp: [hexCard(soundCard, first), hexCard(modem, second)] });
        const { checked, isRunSound } = expectAgreement(makePc, text);
        // Beyond what stops a run, the check objects only to settings on which a card cannot work.
        if (isRunSound && checked.status === 1) {
          expect(checked.stdout).toMatch(
            /offer|missing|held|is set|logical device|CHECK|cannot be read|no card is known/,
          );
        }
        verdicts.add(`${checked.status} ${isRunSound}`);
      });
      fc.assert(property, { seed: 0xa79, numRuns });
      expect([...verdicts].sort()).toEqual(["0 true", "1 false", "1 true"]);
    },
    1000 * numRuns,
  );

  it("both name the read port that the BIOS chose", () => {
    const text =
      "(READPORT 0x3bb)\n(CSN 1)\n(IDENTIFY *)\n(CONFIGURE TST0002/1 (LD 0 (IO 0 (PEEK))))";
    const makePc = () => pcOf({ isapnp: [hexCard(modem, { csn: 1 })] });
    const { checked, run } = expectAgreement(makePc, text, { biosReadPort: 0x213 });
    for (const output of [checked.stdout, run.stderr]) {
      expect(output).toMatch(/a\.conf:3:.*another read port, so write \(READPORT 0x213\)/);
    }
  });

  it("the check leaves a running device as it is, even under ISOLATE CLEAR", () => {
    const pc = pcOf({ isapnp: [hexCard(modem, running)] });
    const before = pc.isaPnpCard(0).devices;
    const text =
      "(ISOLATE CLEAR)(CSN 1 (LD 0 (IO 0 (BASE 0x220)(SIZE 4)(CHECK))(INT 0 (IRQ 5))(ACT Y)))";
    expect([check(pc, text).status, pc.isaPnpCard(0).devices]).toEqual([0, before]);
  });
});

describe.skipIf(!hasCorpus)("posted files", () => {
  const posted = ["isapnptools/conf", "posted/conf"].flatMap((folder) =>
    corpusFiles(folder, ".conf").map((name) => `${folder}/${name}`),
  );
  const cards = [
    "creative-ct4500-c5.bin",
    "creative-ct4170.bin",
    "opti-82c931.bin",
    "realtek-rtl8019as.bin",
  ];

  it.each(posted)("%s gets one verdict", (name) => {
    const text = corpusText(name);
    for (const variant of [text, text.replace(/(CONFIGURE \w+)\/[^\s(]+/g, "$1/#1")]) {
      const { checked, isRunSound } = expectAgreement(() => corpusPc(cards), variant);
      expect(checked.status === 1 || isRunSound).toBe(true);
    }
  });

  it("an unused boot ROM is a warning", () => {
    const pc = pcOf({ isapnp: [hexCard(corpusBytes("roms/realtek-rtl8019as-bootrom.bin"))] });
    const text = "(ISOLATE)(CSN 1 (LD 0 (IO 0 (BASE 0x340)) (INT 0 (IRQ 10)) (ACT Y)))";
    expect(check(pc, text)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/warning: .*boot ROM/),
    });
  });

  it("the quoting of a reply is named", () => {
    const { stderr } = check(corpusPc([]), corpusText("posted/conf/awe64-mail-quoted-reply.conf"));
    expect(stderr).toMatch(/a\.conf:1:1: .*quoted/);
  });
});
