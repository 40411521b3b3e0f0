import { KernelError, type IoctlArgument } from "@plugbus/driver-core";
import { giveInt, takeInt } from "../support/files.js";
import {
  MCR_DTR,
  MCR_LOOP,
  MCR_RTS,
  MSR_CTS,
  MSR_DCD,
  MSR_DSR,
  MSR_RI,
  type Uart,
} from "./uart.js";

// Linux's numbers, for getting all lines, and for raising, lowering or setting some.
const TIOCMGET = 0x5415;
const TIOCMBIS = 0x5416;
const TIOCMBIC = 0x5417;
const TIOCMSET = 0x5418;

/** Each line's bit in an ioctl, and in the chip's register. */
type Lines = readonly { readonly ioctl: number; readonly register: number }[];

const OUTPUTS: Lines = [
  { ioctl: 0x0002, register: MCR_DTR },
  { ioctl: 0x0004, register: MCR_RTS },
  { ioctl: 0x8000, register: MCR_LOOP },
];
const INPUTS: Lines = [
  { ioctl: 0x0020, register: MSR_CTS },
  { ioctl: 0x0040, register: MSR_DCD },
  { ioctl: 0x0080, register: MSR_RI },
  { ioctl: 0x0100, register: MSR_DSR },
];

function toIoctlBits(lines: Lines, bits: number): number {
  return lines.reduce((all, line) => (bits & line.register ? all | line.ioctl : all), 0);
}

function toRegisterBits(lines: Lines, bits: number): number {
  return lines.reduce((all, line) => (bits & line.ioctl ? all | line.register : all), 0);
}

export function modemLinesIoctl(uart: Uart, command: number, argument: IoctlArgument): number {
  switch (command) {
    case TIOCMGET:
      return giveInt(
        argument,
        toIoctlBits(OUTPUTS, uart.modemControl) | toIoctlBits(INPUTS, uart.modemStatus),
      );
    case TIOCMBIS:
      uart.modemControl |= toRegisterBits(OUTPUTS, takeInt(argument));
      return 0;
    case TIOCMBIC:
      uart.modemControl &= ~toRegisterBits(OUTPUTS, takeInt(argument));
      return 0;
    case TIOCMSET:
      uart.modemControl = toRegisterBits(OUTPUTS, takeInt(argument));
      return 0;
    default:
      throw new KernelError("ENOTTY");
  }
}
