import { parseArgs } from "node:util";
import { hasCorpus } from "@plugbus/test-corpus";
import { compareWithLinux } from "./compare/compare.js";
import {
  eachImageAlone,
  generatedMachines,
  imagesTogether,
  machineWith,
  type NamedMachine,
} from "./compare/machines.js";
import { together } from "./drivers/check.js";
import { ataCheck, floppyCheck } from "./drivers/disks.js";
import { networkCheck } from "./drivers/network.js";
import { playbackCheck } from "./drivers/playback.js";
import { serialCheck } from "./drivers/serial.js";
import { soundCheck } from "./drivers/sound.js";
import { guestFiles } from "./guest/downloads.js";
import { type Guest, WarmLinux } from "./guest/linux.js";

interface Check extends NamedMachine {
  /** Throws on failure. May return a note for the report. */
  run(guest: Guest): Promise<unknown>;
}

const { values: flags } = parseArgs({
  args: process.argv.slice(2).filter((argument) => argument !== "--"),
  options: {
    short: { type: "boolean", default: false },
    seed: { type: "string", default: "1" },
    only: { type: "string", multiple: true, default: [""] },
  },
});

function chooseChecks(): Check[] {
  const seed = Number(flags.seed);
  if (!Number.isInteger(seed)) throw new Error(`--seed takes a whole number, not ${flags.seed}.`);
  const byData = [playbackCheck, floppyCheck, ataCheck];
  const drivers = flags.short
    ? [serialCheck, networkCheck, together("snd-sb16, floppy and pata_isapnp move data", byData)]
    : [serialCheck, networkCheck, ...byData, ...(hasCorpus ? [soundCheck] : [])];
  const machines = flags.short
    ? [...imagesTogether(8, seed), ...generatedMachines(4, seed)]
    : [...eachImageAlone(), ...imagesTogether(3, seed), ...generatedMachines(40, seed)];
  return [
    ...drivers.map((check) => ({ ...check, machine: machineWith(check.cards) })),
    ...machines.map(({ name, machine }, index) => ({
      name,
      machine,
      run: (guest: Guest) =>
        compareWithLinux(guest, machine, { withPlan: !flags.short || index % 3 === 0 }),
    })),
  ].filter(({ name }) => flags.only.some((text) => name.includes(text)));
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

async function passes(linux: WarmLinux, check: Check): Promise<boolean> {
  try {
    await using guest = await linux.boot(check.machine);
    const note = await check.run(guest);
    console.log(`ok    ${check.name}${typeof note === "string" ? ` (${note})` : ""}`);
    return true;
  } catch (error) {
    console.log(`FAIL  ${check.name}\n${messageOf(error).replace(/^/gm, "      ")}`);
    return false;
  }
}

/** Returns whether all passed. */
async function runChecks(checks: readonly Check[]): Promise<boolean> {
  if (checks.length === 0)
    throw new Error(`No check has "${flags.only.join('" or "')}" in its name.`);
  if (!hasCorpus) console.log("No corpus: the real cards are left out. Set PLUGBUS_CORPUS.");
  const files = guestFiles();
  console.log(`Booting ${files.kernelPackage} in v86, for ${checks.length} checks`);
  await using linux = await WarmLinux.start(files);
  let failed = 0;
  for (const check of checks) if (!(await passes(linux, check))) failed++;
  console.log(`linux: ${checks.length - failed} passed, ${failed} failed`);
  return failed === 0;
}

try {
  process.exitCode = (await runChecks(chooseChecks())) ? 0 : 1;
} catch (error) {
  console.error(messageOf(error));
  // An emulator that hung would keep the process alive.
  process.exit(2);
}
