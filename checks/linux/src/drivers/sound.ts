import assert from "node:assert/strict";
import { hex } from "@plugbus/pnp-format";
import { type DriverCheck, placeOf } from "./check.js";

export const soundCheck: DriverCheck = {
  name: "snd-sbawe and ns558 find every chip of an AWE64, and MIDI bytes come out",
  cards: [{ name: "sound", rom: "creative-ct4520.bin" }],
  async run(guest) {
    const { shell, pc } = guest;
    const log = await shell.run("load snd-sbawe; load ns558; dmesg | tail -20");
    const { port, irq } = placeOf(guest, "sound");
    const found =
      log + (await shell.run("cat /proc/asound/cards /proc/asound/hwdep /proc/ioports"));
    for (const part of [
      `at ${hex(port)}, irq ${irq}`,
      "OPL3 FM",
      "Emu8000-3",
      "NS558 PnP Gameport",
    ]) {
      assert.ok(found.includes(part), `no "${part}" in:\n${found}`);
    }
    assert.equal(await shell.run("printf '\\220\\74\\177' >/dev/snd/midiC0D0"), "");
    // Linux sends a zero ahead of the reset with which it closes the port.
    assert.equal(pc.act("sound", "midi-out"), "90 3c 7f 00");
  },
};
