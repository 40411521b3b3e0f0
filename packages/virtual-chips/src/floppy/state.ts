import { RATE } from "./formats.js";

// Bits of the Intel 82077AA.
export const DOR = { drive: 0x03, running: 0x04, dmaGate: 0x08, firstMotor: 0x10 } as const;
export const ST0 = {
  equipmentCheck: 0x10,
  seekEnd: 0x20,
  abnormalEnd: 0x40,
  invalid: 0x80,
  polled: 0xc0,
} as const;
export const ST1 = {
  missingAddressMark: 0x01,
  notWritable: 0x02,
  noData: 0x04,
  overrun: 0x10,
  endOfCylinder: 0x80,
} as const;
export const ST2_WRONG_CYLINDER = 0x10;
export const CONFIGURE = { pollingOff: 0x10, fifoOff: 0x20, impliedSeek: 0x40 } as const;

/** The execution phase of a command that reads or writes the disk. */
export interface Execution {
  readonly operation: "read" | "write" | "verify" | "format" | "read-id" | "unsupported";
  readonly multiTrack: boolean;
  readonly isMfm: boolean;
  /** The drive in bits 0 and 1, and the head in bit 2. */
  select: number;
  /** The id of the sector that is next: cylinder, head, sector number and size code. */
  id: [number, number, number, number];
  /** The last sector number of the track; when formatting, the number of sectors. */
  readonly lastSector: number;
  /** Where a count ends the command, the sectors that remain. */
  sectorsLeft: number | null;
  readonly filler: number;
  /** When the next sector has passed the head. Null while the processor moves its bytes. */
  dueAt: number | null;
  /** In non-DMA mode, the bytes of the sector that is on its way through the FIFO. */
  buffer: number[];
}

export interface FloppyState {
  digitalOutput: number;
  dataRate: number;
  command: number[];
  execution: Execution | null;
  result: number[];
  interrupt: boolean;
  /** Where the controller believes each head to be. A reset clears this and moves no head. */
  cylinders: number[];
  /** Where each drive's head really is. */
  positions: number[];
  /** Each drive's disk-change line, which a step pulse clears if there is a disk. */
  changed: boolean[];
  /** Status register 0 of each seek or poll that SENSE INTERRUPT STATUS has yet to report. */
  unsensed: number[];
  specify: number[];
  configuration: number[];
  perpendicular: number;
  locked: boolean;
}

export function floppyAtPowerOn(): FloppyState {
  return {
    digitalOutput: 0,
    dataRate: RATE["250k"],
    command: [],
    execution: null,
    result: [],
    interrupt: false,
    cylinders: [0, 0, 0, 0],
    positions: [0, 0, 0, 0],
    changed: [true, true, true, true],
    unsensed: [],
    specify: [0, 0],
    configuration: [CONFIGURE.fifoOff, 0],
    perpendicular: 0,
    locked: false,
  };
}

/** On a PC the digital output register selects the drive, whatever number a command gives. */
export function selectedDrive(state: FloppyState): number {
  return state.digitalOutput & DOR.drive;
}

export function usesDma(state: FloppyState): boolean {
  return ((state.specify[1] ?? 0) & 1) === 0;
}
