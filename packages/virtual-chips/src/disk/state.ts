export const REGISTER = {
  data: 0,
  error: 1,
  features: 1,
  count: 2,
  low: 3,
  middle: 4,
  high: 5,
  device: 6,
  status: 7,
  command: 7,
} as const;
/** `idle` is DRDY with DSC, the bit for a completed seek. */
export const STATUS = { error: 0x01, dataRequest: 0x08, idle: 0x50, busy: 0x80 } as const;
export const DEVICE = { head: 0x0f, slave: 0x10, lba: 0x40 } as const;
export const CONTROL = { interruptsOff: 0x02, reset: 0x04 } as const;
/** What the error register holds after a reset or a self-test. */
export const DIAGNOSTICS_PASSED = 0x01;

export interface AtaState {
  /** Registers 1 to 6 as they were written, by offset. */
  taskFile: number[];
  status: number;
  error: number;
  control: number;
  interrupt: boolean;
  /** Sectors in a block of READ MULTIPLE and WRITE MULTIPLE; 0 while those are disabled. */
  multiple: number;
  /** The geometry that INITIALIZE DEVICE PARAMETERS chose. */
  translation: { heads: number; sectorsPerTrack: number } | null;
  /** The data command that is under way. */
  command: "identify" | "read" | "write" | null;
  busyUntil: number | null;
  /** The first sector of the block in the buffer, and how many remain from there on. */
  sector: number;
  sectorsLeft: number;
  sectorsPerBlock: number;
  /** Bytes in the buffer, and how many of them have passed the data register. */
  blockLength: number;
  position: number;
}

/** The task file holds the signature of a disk, which tells it from a CD-ROM drive. */
export function ataAtPowerOn(): AtaState {
  return {
    taskFile: [0, 0, 1, 1, 0, 0, 0],
    status: STATUS.idle,
    error: DIAGNOSTICS_PASSED,
    control: 0,
    interrupt: false,
    multiple: 0,
    translation: null,
    command: null,
    busyUntil: null,
    sector: 0,
    sectorsLeft: 0,
    sectorsPerBlock: 1,
    blockLength: 0,
    position: 0,
  };
}
