import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import type { MachineDescription } from "@plugbus/machine-description";
import { createVirtualPc, type CardInfo, type VirtualPcOptions } from "@plugbus/virtual-pc";
import { onFile } from "../errors.js";
import type { OpenHost } from "../open-host.js";
import { hostOn } from "../real-time/host.js";
import { adapted } from "./adapted.js";
import { describedDevices } from "./described.js";
import { QemuDevices } from "./devices.js";
import { firmwareOf, haltingRom } from "./firmware.js";
import { findQemu, QemuProcess } from "./process.js";
import { Qtest, RAM_MIB } from "./qtest.js";
import { QemuSetup } from "./setup.js";

/** `files` holds the disk images and takes the WAV files, as it does for a virtual PC. */
export interface QemuOptions extends VirtualPcOptions {
  /** The program to run. The default is qemu-system-i386, from the PATH. */
  readonly program?: string | undefined;
}

/** Debian's QEMU has no qtest accelerator, but the protocol works beside a halted processor. */
const BARE_PC = [
  ...["-machine", "pc,acpi=off,hpet=off,vmport=off", "-accel", "tcg", "-m", String(RAM_MIB)],
  ...["-nodefaults", "-no-user-config", "-display", "none", "-nic", "none"],
  ...["-qtest", "stdio", "-qtest-log", "none"],
];

/** The chipset's reset control register. */
const RESET = { port: 0xcf9, value: 0x06 };
const IDLE_POLL_MILLISECONDS = 10;
/** Input counts as delivered after this many milliseconds with no interrupt. */
const SETTLE_MILLISECONDS = { quiet: 20, most: 2000 };

/**
 * Starts QEMU with its own devices where the description has jumpered cards and firmware nodes, and
 * with no network. `warnings` names what it has no model for. Disposing of the host ends QEMU and
 * saves writable images; QEMU also ends if this process does.
 */
export function openQemu(description: MachineDescription, options: QemuOptions = {}): OpenHost {
  const { files, chips, nvram } = options;
  const program = findQemu(options.program ?? "qemu-system-i386");
  // The virtual PC says where each chip goes, checks the disk images, and lends its firmware.
  const pc = createVirtualPc(
    { ...description, isapnp: [], eisa: undefined },
    {
      chips,
      nvram,
      files: files && { read: (path) => files.read(path), writer: () => () => undefined },
    },
  );
  const folder = onFile(tmpdir(), () => mkdtempSync(resolve(tmpdir(), "plugbus-qemu-")));
  const setup = new QemuSetup(folder, files);
  let qemu: QemuProcess | undefined;

  /** If QEMU has died, perhaps in the middle of a write, the user's files stay as they were. */
  function shutDown(): void {
    try {
      const wasRunning = qemu?.isRunning;
      qemu?.stop();
      if (wasRunning) setup.save();
    } finally {
      setup[Symbol.dispose]();
      qemu?.[Symbol.dispose]();
      qemu = undefined;
      rmSync(folder, { recursive: true, force: true });
    }
  }

  let devices: QemuDevices;
  let qtest: Qtest;
  try {
    devices = new QemuDevices(describedDevices(description, pc), setup);
    setup.add("bios", setup.file(haltingRom(pc)).name);
    qemu = new QemuProcess(program, [...BARE_PC, ...setup.args], folder);
    qtest = new Qtest(qemu);
  } catch (error) {
    shutDown();
    throw error;
  }

  const { pollInterrupts, ...host } = hostOn(adapted(qtest, setup));
  // A kernel at work collects interrupts by itself, at points that a replay can find again.
  let requestsSeen = 0;
  const idlePoll = setInterval(() => {
    try {
      if (qtest.requests === requestsSeen) pollInterrupts();
    } catch {
      // If QEMU has ended, the next access says so.
    }
    requestsSeen = qtest.requests;
  }, IDLE_POLL_MILLISECONDS).unref();

  /** A virtual chip has its input at once, so a test expects the same here. */
  function settle(): void {
    const { quiet, most } = SETTLE_MILLISECONDS;
    for (let waited = 0, until = quiet; waited < Math.min(until, most); waited++) {
      const before = qtest.deviceEdges;
      qtest.wait(1000);
      pollInterrupts();
      if (qtest.deviceEdges !== before) until = waited + quiet;
    }
  }

  return {
    ...host,
    ...firmwareOf(description, pc, devices.list()),
    reserved: [],
    warnings: [...devices.warnings, ...explainLeftOut(description)],
    cards: () => [...pc.cards(), ...cardsLeftOut(description)],
    devices: () => devices.list(),
    act(name, action, args = []) {
      pollInterrupts();
      const result = devices.act(name, action, args);
      if (args.length > 0) settle();
      return result;
    },
    flush() {
      if (qemu?.isRunning) setup.save();
    },
    powerCycle() {
      pc.powerCycle();
      for (const tap of setup.taps) tap.powerCycle();
      qtest.write(RESET.port, 8, RESET.value);
      // QEMU resets once it is back in its main loop.
      settle();
    },
    [Symbol.dispose]() {
      clearInterval(idlePoll);
      shutDown();
    },
  };
}

function cardsLeftOut({ isapnp, eisa }: MachineDescription): CardInfo[] {
  return [
    ...isapnp.map(({ label }) => ({ label, bus: "isapnp" as const })),
    ...(eisa?.slots ?? []).map(({ slot }) => ({ label: `eisa${slot}`, bus: "eisa" as const })),
  ].map((card) => ({ ...card, plugged: false }));
}

function explainLeftOut({ isapnp, eisa }: MachineDescription): string[] {
  return [
    ...isapnp.map(({ label }) => `QEMU leaves out ${label}: it has no ISA PnP cards`),
    ...(eisa?.slots ?? []).map(
      ({ id, slot }) => `QEMU leaves out ${id} in slot ${slot}: it has no EISA bus`,
    ),
  ];
}
