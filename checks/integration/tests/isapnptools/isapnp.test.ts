import { concatBytes, encodeTags } from "@plugbus/pnp-format";
import { describe, expect, it } from "vitest";
import {
  apply,
  device,
  hexCard,
  io,
  pcOf,
  pcWith,
  PREAMBLE,
  registersOf,
  rom,
  soundCard,
} from "./bench.js";

const onDevice = (logical, items) => `(CONFIGURE TST0001/7 (LD ${logical} ${items}))\n`;
const FATAL = "(CONFLICT (IO FATAL)(IRQ FATAL)(DMA FATAL)(MEM FATAL))";

function run(text, options) {
  const pc = pcWith(soundCard);
  return { ...apply(pc, PREAMBLE + text, options), pc, audio: registersOf(pc, 0, 0) };
}

describe("numbers", () => {
  it.each(["0x220", "0X220", "220h", "220H", "544", "01040"])("reads %s as port 0x220", (base) => {
    const { audio, stderr } = run(onDevice(0, `(IO 0 (BASE ${base}))`));
    expect([audio[0x60], audio[0x61], stderr]).toEqual([0x02, 0x20, ""]);
  });

  it("writes a bare 220 as decimal, and names the likely fix", () => {
    const { audio, stderr, status } = run(onDevice(0, "(IO 0 (BASE 220))"));
    expect([audio[0x61], status]).toEqual([220, 0]);
    expect(stderr).toMatch(/^a\.conf:2:40: warning: .* you may mean 0x220\n$/);
  });
});

describe("choosing a card", () => {
  it.each(["tst0001/7", "TST0001/#1", "TST0001/0x7"])("finds %s", (card) => {
    expect(run(`(configure ${card} (ld 0 (act y)))`).audio[0x30]).toBe(1);
  });

  it("finds a serial number that a 64-bit pnpdump sign-extended", () => {
    const pc = pcWith(rom("TST0002", 0x8000_0001, [device("TST0020")]));
    apply(pc, `${PREAMBLE}(CONFIGURE TST0002/18446744071562067969 (LD 0 (ACT Y)))`);
    expect(registersOf(pc, 0, 0)[0x30]).toBe(1);
  });

  it.each([
    ["TST0001/8", "did you mean TST0001/7? TST0001/#1 picks"],
    ["TSU0001/8", "did you mean TST0001/7?"],
    ["ABC1234/1", "the machine has TST0001/7"],
  ])("skips %s with a warning, and goes on", (card, advice) => {
    const { stderr, status, audio } = run(
      `(CONFIGURE ${card} (LD 0 (ACT N)))${onDevice(0, "(ACT Y)")}`,
    );
    expect(stderr).toContain(advice);
    expect([status, audio[0x30]]).toEqual([0, 1]);
  });

  it("reaches a card that a BIOS numbered, without isolating", () => {
    const pc = pcOf({ isapnp: [hexCard(soundCard, { csn: 1 })] });
    const result = apply(pc, `(READPORT 0x213)(CSN 1)(IDENTIFY *)${onDevice(0, "(ACT Y)")}`);
    expect(result.stdout).toContain("TST0001 Serial No 7");
    expect(registersOf(pc, 0, 0)[0x30]).toBe(1);
  });

  it("says so when CSN is used on cards that nothing has numbered", () => {
    const { stdout, stderr } = apply(pcWith(soundCard), "(READPORT 0x213)(CSN 1)(IDENTIFY *)");
    expect(stdout).toContain("------- Serial No -1 [checksum ff]");
    expect(stderr).toContain("use (ISOLATE)");
  });

  it("searches past a read port that is reserved or that another device spoils", () => {
    const pc = pcOf({ isapnp: [hexCard(soundCard)], isa: [{ chip: "gameport", io: "0x27b" }] });
    const gone = { file: "gone", text: "IO 0x273,1" };
    const { status, stderr } = apply(pc, "(ISOLATE)", { gone });
    expect(stderr).toBe("Read port 0273 cannot be allocated - resource conflict (see gone)\n");
    expect([status, pc.isaPnpCard(0).readPort]).toEqual([0, 0x283]);
  });

  it("warns of a damaged card that hides others", () => {
    const damaged = concatBytes([
      Uint8Array.of(0x40, 0x21, 0, 0, 0, 0, 0, 0, 1),
      encodeTags([device("TST0030")]),
    ]);
    const healthy = rom("WWW0001", 1, [device("TST0020")]);
    const first = rom("_AA0001", 1, [device("TST0020")]);
    const { stderr } = apply(pcWith(damaged, healthy, first), PREAMBLE);
    expect(stderr).toMatch(/warning: PAA0000\/0 has a wrong identifier checksum.*IGNORECRC/);
  });
});

describe("a request that fails", () => {
  it.each([
    ["(IO 8 (BASE 0x220))", "'IO 8'", "IO takes a number from 0 to 7"],
    ["(IO 0 (BASE 0x10000))", "'BASE 0x10000'", "0 to 0xffff"],
    ["(INT 0 (IRQ 16))", "'IRQ 16'", "0 to 15"],
    ["(DMA 0 (CHANNEL 8))", "'CHANNEL 8'", "0 to 7"],
    ["(MEM 0 (BASE 0xc8001))", "'BASE 0xc8001'", "multiple of 0x100"],
    ["(REG 256 (PEEK))", "'REG 256'", "0 to 255"],
    ["(REG 0xf0 (POKE 256))", "'POKE 256'", "0 to 0xff"],
    ["(IO 0 (CHECK))", "'<IORESCHECK> '", "needs a BASE"],
    ["(ACT Y)(IO 0 (BASE 0x220)(CHECK))", "'<IORESCHECK> '", "needs an inactive device"],
  ])("stops at %s, and keeps earlier writes", (item, request, cause) => {
    const { status, stderr, audio, pc } = run(
      `${onDevice(0, `(DMA 1 (CHANNEL 6)) ${item}`)}(WAITFORKEY)`,
    );
    expect(stderr).toContain(`a.conf:2 -- Fatal - Error occurred executing request ${request} ---`);
    expect(stderr).toMatch(new RegExp(`^a\\.conf:2:\\d+: .*${cause}`, "m"));
    expect([status, audio[0x75], pc.isaPnpCard(0).state]).toEqual([1, 6, "config"]);
  });

  it("fails the range check where a jumpered card answers", () => {
    const pc = pcOf({ isapnp: [hexCard(soundCard)], isa: [{ chip: "gameport", io: "0x201" }] });
    const { stderr } = apply(pc, PREAMBLE + onDevice(1, "(IO 0 (BASE 0x200)(CHECK))"));
    expect(stderr).toMatch(
      /IO range check failed for 8 bytes of IO at 200\n.*\n.*port 0x201.*another device/,
    );
  });
});

describe("conflicts", () => {
  it("allows IRQ 0 and DMA 4 once, and no more", () => {
    const none = "(INT 0 (IRQ 0))(DMA 0 (CHANNEL 4))";
    expect(run(FATAL + onDevice(0, none)).status).toBe(0);
    expect(run(FATAL + onDevice(0, none) + onDevice(1, none)).stderr).toContain("allocating IRQ0");
  });

  it("names the holder, whether it is isapnp.gone or other hardware", () => {
    const gone = { file: "gone", text: "# mouse\nIRQ 5" };
    const reserved = [{ kind: "mem", start: 0xc9000, size: 1, holder: "the SCSI card" }];
    const { stderr } = run(
      `(CONFLICT (IRQ FATAL))${onDevice(0, "(MEM 0 (BASE 0xc8000))(INT 0 (IRQ 5))")}`,
      { gone, reserved },
    );
    expect(stderr).toContain(
      "Warning - resource conflict allocating Memory at C8000 (see the SCSI card)",
    );
    expect(stderr).toContain("Fatal - resource conflict allocating IRQ5 (see gone)");
    expect(stderr).toContain("held by gone, line 2");
  });

  it("only warns about an isapnp.gone entry that overlaps an earlier one", () => {
    const gone = { file: "gone", text: "IO 0x220,8\nIO 0x220,32" };
    const { status, stderr } = run(FATAL + onDevice(0, "(IO 0 (BASE 0x230))"), { gone });
    expect(stderr).toContain("held by gone:2");
    expect(status).toBe(0);
  });

  it("goes on to other cards after it has put a device on the read port", () => {
    const pc = pcWith(
      soundCard,
      rom("TST0002", 1, [device("TST0020"), device("TST0021"), io(0x300, 0x300, 1, 8)]),
    );
    const game = onDevice(1, "(IO 0 (BASE 0x200))(ACT Y)");
    const result = apply(
      pc,
      `(READPORT 0x203)(ISOLATE)${game}(CONFIGURE TST0002/1 (LD 1 (ACT Y)))`,
    );
    expect(result.stderr).toContain("(see READPORT)");
    expect([result.status, registersOf(pc, 1, 1)[0x30]]).toEqual([0, 1]);
  });
});

describe("output", () => {
  const chatty = `(IDENTIFY 1)${onDevice(0, '(NAME "a")(DMA 0 (PEEK))(ACT N)')}`;

  it.each([
    [0, []],
    [1, ["Peek"]],
    [2, ["Peek", "a: -"]],
    [3, ["Boar", "Peek", "a: -"]],
  ])("follows VERBOSITY %i", (level, starts) => {
    const lines = run(`(VERBOSITY ${level})${chatty}`).stdout.split("\n").filter(Boolean);
    expect(lines.map((line) => line.slice(0, 4))).toEqual(starts);
  });

  it("expands a NAME's escapes, and spells out raw control characters", () => {
    const { stdout } = run(onDevice(0, '(NAME "\\té\\\\\\q\x1b[2J\x07")(ACT N)'));
    expect(stdout).toBe("\té\\q\\x1b[2J\\x07: --- Disabled\n");
  });

  it("traces requests that stand before DEBUG too, as they were written", () => {
    const { stdout } = run(`(debug)(conflict (io  fatal))(CSN 1 (ld0 (act (peek))))`);
    expect(stdout).toContain(
      "Got debug\nGot conflict\nGot io  fatal\nGot CSN 1\nGot ld0\nGot act\nGot peek\nExecuting READPORT 0x273\n",
    );
    expect(stdout).toContain(
      "Executing io fatal\nExecuting CSN 1\nExecuting ld 0\nExecuting act \nExecuting peek \n",
    );
  });

  it("stops a file that would print without end", () => {
    const { status, stderr } = run(
      onDevice(0, `(NAME "${"x".repeat(100_000)}")${"(ACT Y)".repeat(50_000)}`),
    );
    expect(stderr).toContain("longer than the limit");
    expect(status).toBe(1);
  });
});
