import { acpiProtocol } from "@plugbus/acpi-protocol";
import { Kernel } from "@plugbus/driver-core";
import { isaPnpProtocol } from "@plugbus/isapnp-protocol";
import { readDescription } from "@plugbus/machine-description";
import { installPcResources } from "@plugbus/pc-resources";
import { pnpBiosProtocol } from "@plugbus/pnpbios-protocol";
import { corpusBytes } from "@plugbus/test-corpus";
import { createVirtualPc } from "@plugbus/virtual-pc";

export function buildPc(machine, options = {}) {
  const readFile = (name) => corpusBytes("roms", name);
  const description = readDescription(JSON.stringify({ version: 1, ...machine }), { readFile });
  return { description, pc: createVirtualPc(description, options) };
}

/** A kernel on a host, with nothing loaded. */
export function kernelOn(host, commandLine = "") {
  const kernel = new Kernel({ clock: host.clock, commandLine });
  installPcResources(kernel, host);
  const file = (device, name) => `/sys/bus/pnp/devices/${device}/${name}`;
  return {
    kernel,
    fs: kernel.fs,
    log: () => kernel.log.entries().map(({ text }) => text),
    devices: () => kernel.fs.list("/sys/bus/pnp/devices"),
    lines: (device, name = "resources") =>
      kernel.fs.readText(file(device, name)).split("\n").slice(0, -1),
    /** Gives "ok", or the errno name. */
    control: (device, command) =>
      outcomeOf(() => kernel.fs.write(file(device, "resources"), command)),
  };
}

export function outcomeOf(action) {
  try {
    action();
    return "ok";
  } catch (error) {
    return error.code ?? error;
  }
}

/** Boots the three protocols and some drivers, and notes the calls that reach the BIOS. */
export async function bootOn(pc, { cmdline = "", drivers = [] } = {}) {
  const calls = [];
  const call = (entry, args) => {
    calls.push(structuredClone(args));
    return pc.host.bios.call(entry, args);
  };
  const rig = kernelOn({ ...pc.host, bios: { call } }, cmdline);
  await rig.kernel.boot([acpiProtocol(pc.host.acpi), pnpBiosProtocol, isaPnpProtocol, ...drivers]);
  return { ...rig, pc, calls };
}

export function boot(machine, options = {}) {
  return bootOn(buildPc(machine).pc, options);
}

export const COM1 = { io: "0x3f8-0x3ff", irq: 4 };
export const COM2 = { io: "0x2f8-0x2ff", irq: 3 };
/** A serial port that either kind of firmware can describe. It starts disabled. */
export const SERIAL = { id: "PNP0501", options: { sets: [COM1, COM2] } };

export function hasUartAt({ host: { ports } }, base) {
  ports.write8(base + 7, 0x5a);
  return ports.read8(base + 7) === 0x5a;
}

/** The sections of a capture: the text after each `==`, and the lines below it. */
export function sectionsOf(capture) {
  return capture
    .split(/^== /m)
    .slice(1)
    .map((section) => {
      const [title, ...lines] = section.split("\n").slice(0, -1);
      return { title, lines };
    });
}
