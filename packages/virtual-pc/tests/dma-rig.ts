import { pcOf } from "./machines.js";

const PAGES = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];

/** Sets a channel up as a driver would, but without checking anything. */
export function program({ host: { ports } }, channel, mode, address, length) {
  const shift = channel < 4 ? 0 : 1;
  const write = (register, value) => ports.write8(shift ? 0xc0 + 2 * register : register, value);
  const [index, start, count] = [channel & 3, address >> shift, (length >> shift) - 1];
  write(12, 0);
  write(11, mode | index);
  for (const value of [start, start >> 8]) write(2 * index, value);
  for (const value of [count, count >> 8]) write(2 * index + 1, value);
  ports.write8(PAGES[channel], address >> 16);
  write(10, index);
}

/** A PC with a card that is set to every channel, and whose DMA pins the test drives. */
export function rig() {
  let dma;
  const create = (wiring) => {
    dma = wiring.dma;
    return { reset: () => undefined, save: () => null, restore: () => undefined };
  };
  const pc = pcOf(
    { isa: [{ chip: "probe", dma: [0, 1, 2, 3, 5, 6, 7] }] },
    { chips: [{ name: "probe", ids: [], windows: [], create }] },
  );
  const hints = [];
  pc.on("hint", ({ code }) => hints.push(code));
  return {
    pc,
    dma,
    hints,
    memoryAt: (address, length) => [...pc.host.memory.read(address, length)],
  };
}
