import { hex, IsaPnpPort, IsaPnpRegister } from "@plugbus/pnp-format";
import { excerpt } from "../text/words.js";
import type { Block, BlockKind, Setting, SettingType } from "./syntax.js";

/** What an IO block reserves without a SIZE. */
export const DEFAULT_IO_SIZE = 8;
/** What a MEM block reserves, as the language has no word for its size. */
export const MEM_SIZE = 8192;
/** The 24-bit memory registers hold address bits 8-23. */
export const MEM_UNIT = 0x100;
export const MEM_LAST_ADDRESS = 0xff_ff00;

const LAST_REGISTER = 0xff;

const FIRST_REGISTERS: Readonly<Record<Exclude<BlockKind, "reg">, readonly number[]>> = {
  io: IsaPnpRegister.io,
  irq: IsaPnpRegister.irq,
  dma: IsaPnpRegister.dma,
  mem: IsaPnpRegister.memory24,
  act: [IsaPnpRegister.activate],
};

const MAXIMA: Readonly<Partial<Record<SettingType, readonly [value: number, text: string]>>> = {
  "io-base": [0xffff, "0xffff"],
  "io-size": [0xffff, "0xffff"],
  irq: [15, "15"],
  channel: [7, "7"],
  poke: [0xff, "0xff"],
};

/** The first register that a block selects; undefined if there is no such block. */
export function registerOf({ kind, index }: Pick<Block, "kind" | "index">): number | undefined {
  if (kind === "reg") return index <= LAST_REGISTER ? index : undefined;
  return FIRST_REGISTERS[kind][index];
}

export function whyNoRegister({ kind, keyword }: Block): string {
  const last = kind === "reg" ? LAST_REGISTER : FIRST_REGISTERS[kind].length - 1;
  return `${keyword.toUpperCase()} takes a number from 0 to ${last}`;
}

/** Why no register can hold a setting's value, if none can. */
export function whyOutOfRange({ type, value, keyword }: Setting): string | undefined {
  const name = keyword.toUpperCase();
  if (type === "mem-base" || type === "mem-upper") {
    const fits = value <= MEM_LAST_ADDRESS && value % MEM_UNIT === 0;
    return fits ? undefined : `${name} takes a multiple of 0x100, up to 0xffff00`;
  }
  const [maximum, text] = MAXIMA[type] ?? [Infinity, ""];
  return value <= maximum ? undefined : `${name} takes a number from 0 to ${text}`;
}

/** The read port that a number stands for; undefined if it is out of range. */
export function readPortOf(value: number): number | undefined {
  return value >= IsaPnpPort.readDataMin && value <= IsaPnpPort.readDataMax ? value | 3 : undefined;
}

export function portOutOfRange(written: string, value: number): string {
  return `Port address ${excerpt(written)} (${hex(Math.min(value, 0x7fff_ffff), 4)}) out of range 0x203..0x3ff`;
}

/** How many ports an IO block reserves. */
export function portCountOf({ settings }: Block): number {
  const size = settings.findLast(({ type }) => type === "io-size")?.value ?? 0;
  return size > 0 ? size : DEFAULT_IO_SIZE;
}
