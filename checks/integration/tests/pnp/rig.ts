import { Kernel } from "@plugbus/driver-core";
import { isaPnpCards, isaPnpProtocol } from "@plugbus/isapnp-protocol";
import { readDescription } from "@plugbus/machine-description";
import { installPcResources } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { concatBytes, encodeIdentifier, encodeTags, hexBytes } from "@plugbus/pnp-format";
import { createVirtualPc } from "@plugbus/virtual-pc";

export const device = (id, flags = 0) => ({ type: "logical-device", id, flags });
export const ports = (min, size, { max = min, align = size, decode = 16 } = {}) => ({
  type: "io",
  flags: decode === 16 ? 1 : 0,
  min,
  max,
  align,
  size,
});
export const irq = (...lines) => ({ type: "irq", lines });
export const dma = (...channels) => ({ type: "dma", channels, flags: 0 });
export const set = { type: "start-dependent" };
export const endSets = { type: "end-dependent" };

export const rom = (id, serial, ...tags) =>
  concatBytes([encodeIdentifier(id, serial), encodeTags(tags)]);

/** An entry of a description's `isapnp` list. */
export const card = (bytes, keys = {}) => ({ hex: hexBytes(bytes), ...keys });

const bare = readDescription("version: 1");

/** A description from its keys, or straight from a list of card images, which is much quicker. */
function describeMachine(keys) {
  if (!Array.isArray(keys)) return readDescription(JSON.stringify({ version: 1, ...keys }));
  const entry = (rom, at) => ({ label: `card${at}`, source: "", rom, plugged: true, devices: [] });
  return { ...bare, isapnp: keys.map(entry) };
}

/** A virtual PC under a kernel that has loaded nothing, and knows nothing of the description. */
export function poweredOn(keys, commandLine = "") {
  const pc = createVirtualPc(describeMachine(keys));
  const kernel = new Kernel({ clock: pc.host.clock, commandLine });
  installPcResources(kernel, pc.host);
  return { pc, kernel };
}

/** The same with the ISA PnP protocol loaded, after `prepare` has had the PnP layer. */
export function scanned(keys, { commandLine = "", prepare = () => {} } = {}) {
  const { pc, kernel } = poweredOn(keys, commandLine);
  kernel.modules.load(pnpCore);
  const layer = kernel.get(pnpLayer);
  prepare({ pc, kernel, layer });
  kernel.modules.load(isaPnpProtocol);
  const file = (name) => `/sys/bus/pnp/devices/${name}/resources`;
  return {
    pc,
    kernel,
    layer,
    isapnp: kernel.find(isaPnpCards),
    read: (name) => kernel.fs.readText(file(name)),
    write: (name, text) => kernel.fs.write(file(name), `${text}\n`),
    log: () => kernel.log.entries().map(({ text }) => text),
  };
}
