import type { BiosArgument } from "@plugbus/host-io";
import { BiosStatus, numberBytes } from "@plugbus/pnp-format";

/** One BIOS function. It gets the arguments after the function number, and returns a status. */
export type BiosHandler = (...args: readonly (BiosArgument | undefined)[]) => number;

/** The functions that one part of the BIOS serves, by number. */
export type BiosHandlers = Readonly<Record<number, BiosHandler>>;

export function isBuffer(argument: BiosArgument | undefined): argument is Uint8Array {
  return typeof argument === "object";
}

type Result = readonly [target: BiosArgument | undefined, bytes: ArrayLike<number>];

/** Fills all of the caller's buffers, or none of them, and gives the status to return. */
export function answer(...results: readonly Result[]): number {
  for (const [target, bytes] of results) {
    if (!isBuffer(target)) return BiosStatus.badParameter;
    if (target.length < bytes.length) return BiosStatus.bufferTooSmall;
  }
  for (const [target, bytes] of results) if (isBuffer(target)) target.set(bytes);
  return BiosStatus.success;
}

export function word(value: number): number[] {
  return numberBytes(value, 2);
}
