// Boots Linux in v86 with a real sound card's image attached, and runs pnpdump and isapnp inside
// it, through the guest's port device.
import { match } from "node:assert/strict";
import { readDescription } from "@plugbus/machine-description";
import { corpusBytes } from "@plugbus/test-corpus";
import { attachCards } from "@plugbus/v86-cards";
import { guestFiles } from "../guest/downloads.js";
import { createEmulator, GuestShell } from "../guest/emulator.js";
import { guestScript, nodeMembers } from "./guest-node.js";

const DATA_FILE = 0o100644;
/** Unpacking and starting Node takes minutes on a busy computer. */
const PATIENCE_MS = 30 * 60_000;

const description = readDescription("{ version: 1, isapnp: [rom: creative-ct4520.bin] }", {
  readFile: (name) => corpusBytes("roms", name),
});
const emulator = createEmulator(guestFiles(), {
  members: nodeMembers().set("scan.cjs", [DATA_FILE, guestScript()]),
  // The guest's kernel must leave the card to pnpdump.
  commandLine: "noisapnp plugbus-guest",
  memoryMiB: 512,
});

try {
  await attachCards(emulator, description);
  const shell = new GuestShell(emulator, PATIENCE_MS);
  await shell.boot();
  const output = await shell.run("/usr/bin/node /scan.cjs /dev/port </dev/null");
  match(output, /^\(CONFIGURE CTL00e4\//m);
  match(output, /Enabled OK/);
  match(output, /^The DSP answers aa\.$/m);
  console.log("ok    pnpdump finds the card through the guest's port device, and its DSP answers");
} finally {
  await emulator.destroy();
}
