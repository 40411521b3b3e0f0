import { KernelError, parseInteger, type IoctlArgument, type Scope } from "@plugbus/driver-core";
import { numberBytes, readNumber } from "@plugbus/pnp-format";

const INT_SIZE = 4;

/** The first of `<stem>0`, `<stem>1` and so on that is not in /dev, unless the preferred is free. */
export function freeNodeName(owner: Scope, stem: string, preferred = 0): string {
  const isFree = (number: number): boolean => !owner.kernel.fs.exists(`/dev/${stem}${number}`);
  let number = preferred >= 0 && isFree(preferred) ? preferred : 0;
  while (!isFree(number)) number++;
  return `${stem}${number}`;
}

/** The integer that an ioctl was given, as it is or in a buffer. */
export function takeInt(argument: IoctlArgument): number {
  if (argument === undefined) throw new KernelError("EINVAL", "the ioctl needs an argument");
  return typeof argument === "number" ? argument : readNumber(argument, 0, INT_SIZE);
}

/** Returns an ioctl's answer, and also puts it in the caller's buffer if there is one. */
export function giveInt(argument: IoctlArgument, value: number): number {
  if (typeof argument === "object") {
    if (argument.length < INT_SIZE) throw new KernelError("EFAULT", "the ioctl needs four bytes");
    argument.set(numberBytes(value, INT_SIZE));
  }
  return value;
}

/** Reads a number that a user wrote to a file. */
export function parseInRange(text: string, min: number, max: number): number {
  const value = parseInteger(text.trim());
  if (value !== undefined && value >= min && value <= max) return value;
  throw new KernelError("EINVAL", `expected a number from ${min} to ${max}, found "${text}"`);
}
