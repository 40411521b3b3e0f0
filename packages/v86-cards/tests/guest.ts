import { createRequire } from "node:module";
import { initiationKey } from "@plugbus/pnp-format";
import { V86 } from "v86";
import { onTestFinished } from "vitest";

// Just enough real-mode machine code for a BIOS that drives a card.
const word = (value) => [value & 0xff, value >> 8];
export const out = (port, value) => [0xba, ...word(port), 0xb0, value, 0xee];
/** Reads a port and stores the result at an address in low memory. */
export const inByte = (port, address) => [0xba, ...word(port), 0xec, 0xa2, ...word(address)];
export const inDword = (port, address) => [
  ...[0xba, ...word(port)],
  ...[0x66, 0xed, 0x66, 0xa3, ...word(address)],
];
/** An instruction on AL and any address of the first MiB, through ES. */
const withSegment = (address, opcode) => [
  0xbb,
  ...word((address >> 4) & 0xf000),
  0x8e,
  0xc3,
  0x26,
  opcode,
  ...word(address & 0xffff),
];
export const copyByte = (from, to) => [...withSegment(from, 0xa0), ...withSegment(to, 0xa2)];
export const storeByte = (address, value) => [0xb0, value, ...withSegment(address, 0xa2)];
export const count = (address) => [0xfe, 0x06, ...word(address)];
const storeWord = (address, value) => [0xc7, 0x06, ...word(address), ...word(value)];

const outDword = (port, high, low) => [
  0xba,
  ...word(port),
  0x66,
  0xb8,
  ...word(low),
  ...word(high),
  0x66,
  0xef,
];

// v86 cannot restore a state until a BIOS has cleared the unused ranges of its IDE controller.
const clearIdeRanges = [0x10, 0x14, 0x18, 0x1c].flatMap((register) => [
  ...outDword(0xcf8, 0x8000, 0xf000 + register),
  ...outDword(0xcfc, 0, 0),
]);

export const setRegister = (register, value) => [...out(0x279, register), ...out(0xa79, value)];
export const selectCard = [
  ...[0, 0, ...initiationKey()].flatMap((byte) => out(0x279, byte)),
  ...setRegister(3, 0),
  ...setRegister(6, 1),
];
export const activateAt = (port, irq) =>
  [
    [0x60, port >> 8],
    [0x61, port & 0xff],
    [0x70, irq],
    [0x30, 1],
  ].flatMap((each) => setRegister(...each));

export const BOOTS = 0x500;
const HANDLER = 0x8000;

/** An emulator that runs `program`, counts a boot, and then runs `handler` at each IRQ 5. */
export function emulatorRunning(program, handler = [], options = {}) {
  const setUp = [
    ...[0x31, 0xc0, 0x8e, 0xd8, 0x8e, 0xd0, 0xbc, 0x00, 0x70], // DS and SS 0, SP 0x7000
    ...storeWord(13 * 4, HANDLER),
    ...storeWord(13 * 4 + 2, 0xf000),
    ...clearIdeRanges,
    ...out(0x20, 0x11),
    ...[0x08, 0x04, 0x01, 0xdf].flatMap((value) => out(0x21, value)),
  ];
  const rom = new Uint8Array(0x10000);
  rom.set([...setUp, ...program.flat(), ...count(BOOTS), 0xfb, 0xf4, 0xeb, 0xfd]); // sti, idle
  rom.set([...handler.flat(), ...out(0x20, 0x20), 0xcf], HANDLER);
  rom.set([0xea, 0, 0, 0x00, 0xf0], 0xfff0);
  const emulator = new V86({
    wasm_path: createRequire(import.meta.url).resolve("v86/build/v86.wasm"),
    bios: { buffer: rom.buffer },
    memory_size: 2 << 20,
    disable_speaker: true,
    autostart: true,
    ...options,
  });
  onTestFinished(() => emulator.destroy());
  return emulator;
}
