import { describe, expect, it } from "vitest";
import { check, pcWith, PREAMBLE, soundCard } from "./bench.js";

const AUDIO = "(INT 0 (IRQ 5)) (DMA 0 (CHANNEL 1)) (DMA 1 (CHANNEL 5)) (IO 0 (BASE 0x220))";
const activate = (logical, items) => `(CONFIGURE TST0001/7 (LD ${logical} ${items} (ACT Y)))\n`;
const run = (text, options) => check(pcWith(soundCard), PREAMBLE + text, options);

describe("isapnp --check", () => {
  it("passes a file that fits, and leaves every register as it was", () => {
    const pc = pcWith(soundCard);
    const before = pc.isaPnpCard(0).devices;
    const wavetable = "(IO 0 (BASE 0x640)) (IO 1 (BASE 0xa40)) (IO 2 (BASE 0xe40))";
    const result = check(pc, PREAMBLE + activate(0, AUDIO) + activate(2, wavetable));
    expect(result).toMatchObject({ status: 0, stdout: "The file fits the cards.\n" });
    expect(pc.isaPnpCard(0).devices).toEqual(before);
  });

  it.each([
    [0, AUDIO.replace("IRQ 5", "IRQ 11"), "does not offer IRQ 11 for INT 0; it offers 5, 7 or 10"],
    [0, AUDIO.replace("0x220", "0x230"), "it offers 0x220, 0x240, 0x260 or 0x280"],
    [0, AUDIO.replace("0x220", "0x240"), "no dependent set offers"],
    [0, AUDIO.replace("IRQ 5", "IRQ 5 (MODE -L)"), "does not offer MODE -L; it offers +E"],
    [
      0,
      AUDIO.replace("(DMA 0 (CHANNEL 1))", ""),
      "DMA channel DMA 0 is missing; the card offers 1",
    ],
    [0, `${AUDIO} (IO 1 (BASE 0x330))`, "it has no IO 1"],
    [0, `${AUDIO} (INT 2 (IRQ 5))`, "INT takes a number from 0 to 1"],
    [2, "(IO 0 (BASE 0x640))", "add (IO 2 (BASE 0x0e40))"],
    [
      2,
      "(IO 0 (BASE 0x620)) (IO 0 (BASE 0xa20)) (IO 0 (BASE 0xe20))",
      "did you mean IO 0, IO 1 and IO 2?",
    ],
    [3, "", "has no logical device 3"],
  ])("finds on device %i, in %s: %s", (logical, items, message) => {
    const { status, stdout } = run(activate(logical, items));
    expect(stdout).toMatch(/^a\.conf:2:\d+: error: /);
    expect(stdout).toContain(message);
    expect(status).toBe(1);
  });

  it("judges conflicts by the size that the device really has", () => {
    const gone = { file: "gone", text: "IO 0x22e,1" };
    expect(run(activate(0, AUDIO), { gone }).stdout).toContain("port 0x22e is held by gone:1");
  });

  it("adds up what several clauses give one device", () => {
    const first = "(CONFIGURE TST0001/#1 (LD 1 (IO 0 (BASE 0x200))))";
    expect(run(first + activate(1, "")).status).toBe(0);
  });

  it("warns, without failing, of settings that are never activated", () => {
    const { status, stdout } = run("(CONFIGURE TST0001/7 (LD 1 (IO 0 (SIZE 4) (BASE 0x200))))");
    expect(stdout).toMatch(/no \(ACT Y\)\n.*has 8 ports, not 4\n0 errors, 2 warnings/);
    expect(status).toBe(0);
  });

  it("goes on checking after a wrong serial number", () => {
    const { stdout } = run(activate(1, "(IO 0 (BASE 0x300))").replace("/7", "/9"));
    expect(stdout).toMatch(/did you mean TST0001\/7\?.*\n.*does not offer base 0x300/);
  });

  it("notices that nothing isolates the cards", () => {
    expect(check(pcWith(soundCard), activate(0, AUDIO)).stdout).toContain("put (ISOLATE) before");
  });
});
