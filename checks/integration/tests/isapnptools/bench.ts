import { existsSync } from "node:fs";
import { applyIsapnpConf, checkIsapnpConf } from "@plugbus/isapnptools";
import { readDescription } from "@plugbus/machine-description";
import { concatBytes, encodeIdentifier, encodeTags, hexBytes } from "@plugbus/pnp-format";
import { corpusBytes, corpusPath, corpusText } from "@plugbus/test-corpus";
import { createVirtualPc } from "@plugbus/virtual-pc";

const descriptions = new Map();

function describeOnce(keys) {
  const text = JSON.stringify({ version: 1, ...keys });
  const readFile = (name) => corpusBytes("roms", name);
  if (!descriptions.has(text)) descriptions.set(text, readDescription(text, { readFile }));
  return descriptions.get(text);
}

export const pcOf = (keys) => createVirtualPc(describeOnce(keys));

export const corpusPc = (roms) => pcOf({ isapnp: roms.map((rom) => ({ rom })) });

/** The cards and the isapnp.gone of a corpus folder. */
export function corpusCase(...folder) {
  const roms = corpusText(...folder, "cards.txt")
    .split("\n")
    .filter(Boolean);
  const gone = existsSync(corpusPath(...folder, "isapnp.gone"))
    ? { file: "isapnp.gone", text: corpusText(...folder, "isapnp.gone") }
    : undefined;
  return { roms, gone };
}

export const rom = (id, serial, tags) =>
  concatBytes([encodeIdentifier(id, serial), encodeTags(tags)]);

/** The images go in as they are, past the description's own checks. */
export function pcWith(...roms) {
  const isapnp = roms.map((bytes, at) => ({
    label: `card${at}`,
    source: `card${at}`,
    rom: bytes,
    plugged: true,
    devices: [],
  }));
  return createVirtualPc({ ...describeOnce({}), isapnp });
}

export const hexCard = (bytes, keys = {}) => ({ hex: hexBytes(bytes, ""), ...keys });

export const device = (id, flags = 0) => ({ type: "logical-device", id, flags });
export const name = (text) => ({ type: "name", text });
export const io = (min, max, align, size, flags = 1) => ({
  type: "io",
  flags,
  min,
  max,
  align,
  size,
});
export const irq = (...lines) => ({ type: "irq", lines });
export const dma = (...channels) => ({ type: "dma", channels, flags: 0x08 });
export const set = (priority) => ({ type: "start-dependent", priority });
export const endSets = { type: "end-dependent" };

/** Audio with two dependent sets, a game port with the range check, and a wavetable. */
export const soundCard = rom("TST0001", 7, [
  name("Test sound"),
  device("TST0010"),
  name("Audio"),
  ...[set(0), irq(5), dma(1), dma(5), io(0x220, 0x220, 1, 16)],
  ...[set(1), irq(7, 10), dma(1, 3), dma(5, 6), io(0x220, 0x280, 0x20, 16)],
  endSets,
  device("TST0011", 0x02),
  name("Game"),
  io(0x200, 0x208, 8, 8),
  device("CTL0022"),
  name("WaveTable"),
  ...[set(0), io(0x620, 0x680, 0x20, 4), endSets],
]);

export const PREAMBLE = "(READPORT 0x273)(ISOLATE)\n";

export const apply = (pc, text, options) =>
  applyIsapnpConf(pc.host, { file: "a.conf", text }, options);
export const check = (pc, text, options) =>
  checkIsapnpConf(pc.host, { file: "a.conf", text }, options);

export const registersOf = (pc, card, logical) => pc.isaPnpCard(card).devices[logical].registers;
