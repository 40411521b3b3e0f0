import { errorCode } from "@plugbus/driver-core";
import { bootTestMachine } from "@plugbus/machine/testing";
import { sampleDrivers } from "@plugbus/sample-drivers";
import { corpusBytes } from "@plugbus/test-corpus";
import { expect, onTestFinished } from "vitest";

export const readFile = (name) => corpusBytes("roms", name);

/** Every image that a description names is a blank disk. */
export const files = { read: () => new Uint8Array(360 * 1024) };

/** A description that loads every sample driver, unless it names some. */
export function describeMachine(keys) {
  return JSON.stringify({ version: 1, drivers: sampleDrivers.map(({ name }) => name), ...keys });
}

export async function boot(keys) {
  const hints = new Set();
  const beforeBoot = (pc) =>
    pc.on("hint", ({ device, message }) => hints.add(`${device}: ${message}`));
  const machine = await bootTestMachine(describeMachine(keys), [], { readFile, files, beforeBoot });
  onTestFinished(async () => {
    machine.pc.checkInterrupts();
    await machine[Symbol.asyncDispose]();
    // Some tests name a wrong line on purpose.
    const earned = [...hints].filter(
      (hint) => !(keys.cmdline?.includes("irq=") && hint.includes("no handler")),
    );
    expect(earned, "no sample driver may earn a hint").toEqual([]);
  });
  return machine;
}

/** An ISA PnP card named `card` with one device. */
export function pnpCard(id, resources, entry = {}) {
  return { name: "card", card: { id: "PLB0001", devices: [{ id, resources }] }, ...entry };
}

export const soundCard = {
  name: "sound",
  card: {
    id: "PLB0016",
    devices: [
      {
        id: "CTL0042",
        resources: [
          ...[{ irq: 5 }, { dma: 1 }, { dma: 5 }],
          ...[{ io: "0x220-0x22f" }, { io: "0x330-0x331" }, { io: "0x388-0x38b" }],
        ],
      },
      { id: "CTL0022", resources: [{ sets: [{ io: "0x620-0x623" }] }] },
    ],
  },
};

export const text = (bytes) => new TextDecoder().decode(bytes);

export const open = (machine, node) => machine.kernel.fs.open(`/dev/${node}`);

/** What one read finds, without waiting. */
export async function readNow(machine, node) {
  await using file = await open(machine, node);
  return await file.read(0x1_0000, { nonBlocking: true });
}

export const cat = async (machine, node) => text(await readNow(machine, node));

export const write = (machine, node, data) => machine.kernel.fs.write(`/dev/${node}`, data);

export const attribute = (node, name) => `/sys/class/misc/${node}/${name}`;

export const nodes = (machine) => machine.kernel.fs.list("/dev").sort();

export function complaints(machine) {
  return machine.kernel.log
    .entries()
    .filter(({ level }) => level === "warn" || level === "error")
    .map((entry) => entry.text);
}

export function interruptCount(machine, irq) {
  const line = new RegExp(`^ *${irq}: +(\\d+)`, "m");
  return Number(line.exec(machine.kernel.fs.readText("/proc/interrupts"))?.[1]);
}

/** The errno name that an action fails with, at once or later. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return errorCode(error);
  }
  return "no failure";
}

/** Bytes in which no two sectors are alike. None of them is 1. */
export function pattern(length) {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at++) bytes[at] = (Math.imul(at, 0x9e37_79b1) >>> 24) | 2;
  return bytes;
}
