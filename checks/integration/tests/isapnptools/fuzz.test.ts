import { pnpdump } from "@plugbus/isapnptools";
import { concatBytes, encodeIdentifier } from "@plugbus/pnp-format";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { apply, check, device, endSets, pcWith, PREAMBLE, rom, soundCard } from "./bench.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 60);
const settings = { seed: 0x279, numRuns };
const timeout = 1000 * numRuns;
const RAW_CONTROL = /[^\P{Cc}\n\t]/u;

const upTo = (max) => fc.integer({ min: 0, max });
const bits = (count) => fc.subarray([...Array(count).keys()]);
const tagOf = (type, fields) => fc.record({ type: fc.constant(type), ...fields });
const port = fc.oneof(
  upTo(0x7f).map((n) => 8 * n),
  upTo(0xffff),
);
const memory = fc.oneof(upTo(0xffff), fc.integer({ min: 0xc00, max: 0xc80 })).map((n) => n * 256);
const long = upTo(0x7fff_ffff).map((n) => 2 * n);

const tag = fc.oneof(
  upTo(255).map((flags) => device("TST0020", flags)),
  tagOf("irq", { lines: bits(16), flags: upTo(255) }),
  tagOf("dma", { channels: bits(8), flags: upTo(255) }),
  tagOf("io", { flags: upTo(1), min: port, max: port, align: upTo(255), size: upTo(255) }),
  tagOf("fixed-io", { start: port, size: upTo(255) }),
  tagOf("memory24", {
    flags: upTo(255),
    min: memory,
    max: memory,
    align: upTo(0xffff),
    size: upTo(64).map((n) => n * 256),
  }),
  tagOf("memory32", { flags: upTo(255), min: long, max: long, align: long, size: long }),
  tagOf("start-dependent", { priority: upTo(4) }),
  fc.constant(endSets),
  tagOf("name", { text: fc.uint8Array().map((bytes) => String.fromCharCode(...bytes)) }),
  tagOf("unicode-name", { data: fc.uint8Array() }),
);

const wellFormed = fc
  .array(fc.array(tag, { maxLength: 24, size: "max" }), { minLength: 1, maxLength: 3 })
  .map((cards) =>
    cards.map((tags, serial) => rom("TST0002", serial, [device("TST0020"), ...tags])),
  );

const noise = fc.uint8Array({ maxLength: 200, size: "max" });
const damaged = fc
  .oneof(
    noise.map((bytes) => concatBytes([encodeIdentifier("TST0002", 1), bytes])),
    noise.map((bytes) => concatBytes([bytes.subarray(0, 9), soundCard])),
    fc
      .array(fc.tuple(upTo(soundCard.length - 1), upTo(255)))
      .map((changes) => changes.reduce((bytes, [at, value]) => bytes.with(at, value), soundCard)),
  )
  .map((bytes) => [bytes]);

describe("pnpdump --config on random cards", () => {
  it.each([
    ["well-formed", wellFormed],
    ["damaged", damaged],
  ])(
    "gives %s ones a file that isapnp takes",
    (_, machines) => {
      const property = fc.property(machines, (roms) => {
        const { stdout, script } = pnpdump(pcWith(...roms).host, {
          config: true,
          ignoreChecksum: true,
        });
        expect(stdout + script).not.toMatch(RAW_CONTROL);
        expect(apply(pcWith(...roms), stdout)).toMatchObject({ status: 0, stderr: "" });
        expect(check(pcWith(...roms), stdout).stderr).toBe("");
      });
      fc.assert(property, settings);
    },
    timeout,
  );
});

describe("isapnp on random files", () => {
  const number = fc.oneof(
    upTo(9),
    fc.constantFrom("0x220", "220", "09", "c8000h", "0xffff", "9".repeat(400)),
  );
  const leaf = fc.oneof(
    fc
      .tuple(fc.constantFrom("BASE", "SIZE", "IRQ", "CHANNEL", "UPPER", "POKE"), number)
      .map((words) => words.join(" ")),
    fc.constantFrom("PEEK", "CHECK", "MODE wu", "IRQ 2 (MODE -L)"),
  );
  const fitting = {
    IO: /^(BASE|SIZE|CHECK|PEEK)/,
    INT: /^(IRQ|PEEK)/,
    DMA: /^(CHAN|PEEK)/,
    MEM: /^(BASE|UPPER|MODE|PEEK)/,
    REG: /^P/,
  };
  const block = fc.tuple(fc.constantFrom(...Object.keys(fitting)), upTo(2), fc.array(leaf)).map(
    ([kind, index, leaves]) =>
      `(${kind} ${index} ${leaves
        .filter((text) => fitting[kind].test(text))
        .map((text) => `(${text})`)
        .join("")})`,
  );
  const items = fc.array(
    fc.oneof(block, fc.constantFrom("(ACT Y)", "(ACT (PEEK))", '(NAME "\x1b")')),
    { maxLength: 4 },
  );
  const statement = fc.oneof(
    fc
      .tuple(
        fc.constantFrom("CSN 1", "CSN 3", "CONFIGURE TST0001/7", "CONFIGURE TST0001/#2"),
        upTo(3),
        items,
      )
      .map(([card, logical, list]) => `(${card} (LD ${logical} ${list.join(" ")}))`),
    fc
      .tuple(fc.constantFrom("IDENTIFY", "VERBOSITY", "READPORT"), number)
      .map((words) => `(${words.join(" ")})`),
    fc.constantFrom(
      "(DEBUG)",
      "(ISOLATE CLEAR)",
      "(IDENTIFY *)",
      "(WAITFORKEY)",
      "(VERIFYLD N)",
      "(CONFLICT (IO FATAL))",
      '(IDENTIFY-FORMAT "%\x1b%v%")',
    ),
  );

  it(
    "always ends with a status, and with a place for each failure",
    () => {
      const property = fc.property(fc.array(statement), (statements) => {
        const text = PREAMBLE + statements.join("\n");
        for (const tool of [apply, check]) {
          const { status, stdout, stderr } = tool(pcWith(soundCard), text);
          expect(stdout + stderr).not.toMatch(RAW_CONTROL);
          expect(stderr).not.toContain("parsing config file");
          if (status === 1) expect(stdout + stderr).toMatch(/^a\.conf:\d+:\d+: (?!warning)/m);
        }
      });
      fc.assert(property, settings);
    },
    timeout,
  );
});
