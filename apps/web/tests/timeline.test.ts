import { expect, it } from "vitest";
import { LiveMachine } from "../src/engine/live-machine.js";
import { describe, projectOf } from "../src/project/project.js";

const boot = (text, disks = new Map()) =>
  LiveMachine.boot({ description: describe(projectOf(text)), files: new Map(), disks });

it("lists an interrupt, the access that acknowledges it, and then its end", async () => {
  const machine = await boot("{ version: 1, isa: [model: sb16], drivers: [] }");
  const { timeline } = await machine.act({
    type: "run",
    line: "outb 0x22c 0xf2; sleep 0.01; inb 0x22e",
  });
  const texts = timeline.map(({ text }) => text).filter((text) => /^IRQ|0x22e\)/.test(text));
  expect(texts).toEqual(["IRQ 5 rises", expect.stringMatching(/^read DSP/), "IRQ 5 falls"]);
});

it("puts each dropped disk into a drive that fits it, or says why it cannot", async () => {
  const disks = new Map([
    ["spare.img", new Uint8Array(4 * 2 ** 20)],
    ["hard.img", new Uint8Array(4 * 2 ** 20)],
    ["boot.img", new Uint8Array(1440 * 1024)],
  ]);
  const machine = await boot("{ version: 1, board: 486 }", disks);
  expect(Object.fromEntries(machine.state().disks)).toEqual({
    "boot.img": "is in the floppy drive of floppy",
    "hard.img": "is in the IDE disk of first IDE",
    "spare.img": "is in no drive: the machine has no free IDE channel",
  });
});
