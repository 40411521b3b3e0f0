// Bits of the National Semiconductor DP8390D.
export const CR = {
  stop: 0x01,
  start: 0x02,
  transmit: 0x04,
  remoteRead: 0x08,
  remoteWrite: 0x10,
  remoteMask: 0x38,
  remoteAbort: 0x20,
  pageShift: 6,
} as const;
export const ISR = {
  received: 0x01,
  transmitted: 0x02,
  overwrite: 0x10,
  counterOverflow: 0x20,
  remoteDone: 0x40,
  reset: 0x80,
} as const;
export const RCR = {
  runts: 0x02,
  broadcast: 0x04,
  multicast: 0x08,
  promiscuous: 0x10,
  monitor: 0x20,
} as const;
export const RSR = { intact: 0x01, crcError: 0x02, missed: 0x10, group: 0x20 } as const;
/** Loopback has three modes: within the chip, through the encoder, and over the cable. */
export const TCR = { noCrc: 0x01, loopback: 0x06, throughCable: 0x06 } as const;
export const TSR_TRANSMITTED = 0x01;
export const DCR_WORDS = 0x01;

export const PAGE_SIZE = 256;
const RAM_START = 0x4000;
const RAM_SIZE = 0x4000;

export interface Dp8390State {
  command: number;
  pageStart: number;
  pageStop: number;
  boundary: number;
  currentPage: number;
  transmitPage: number;
  transmitCount: number;
  transmitStatus: number;
  interruptStatus: number;
  interruptMask: number;
  remoteAddress: number;
  remoteCount: number;
  receiveStatus: number;
  receiveConfig: number;
  transmitConfig: number;
  dataConfig: number;
  missedFrames: number;
  /** What a frame in loopback left in the FIFO, from the byte that is read next. */
  fifo: number[];
  station: number[];
  multicastFilter: number[];
  /** The pages that have been written. */
  ram: Record<number, number[]>;
  sent: number[][];
}

export function dp8390AtPowerOn(): Dp8390State {
  return {
    command: CR.stop | CR.remoteAbort,
    pageStart: 0,
    pageStop: 0,
    boundary: 0,
    currentPage: 0,
    transmitPage: 0,
    transmitCount: 0,
    transmitStatus: 0,
    interruptStatus: ISR.reset,
    interruptMask: 0,
    remoteAddress: 0,
    remoteCount: 0,
    receiveStatus: 0,
    receiveConfig: 0,
    transmitConfig: 0,
    dataConfig: 0x04,
    missedFrames: 0,
    fifo: [0, 0, 0, 0, 0, 0, 0, 0],
    station: [0, 0, 0, 0, 0, 0],
    multicastFilter: [0, 0, 0, 0, 0, 0, 0, 0],
    ram: {},
    sent: [],
  };
}

/** The card decodes one address line to choose between its PROM and its 16 KiB of RAM. */
export function isRam(address: number): boolean {
  return (address & RAM_START) !== 0;
}

function pageOf(address: number): number {
  return Math.floor((address % RAM_SIZE) / PAGE_SIZE);
}

export function readRam(state: Dp8390State, address: number): number {
  return state.ram[pageOf(address)]?.[address % PAGE_SIZE] ?? 0;
}

export function writeRam(state: Dp8390State, address: number, value: number): void {
  if (!isRam(address)) return;
  const page = (state.ram[pageOf(address)] ??= new Array<number>(PAGE_SIZE).fill(0));
  page[address % PAGE_SIZE] = value;
}

/** The address after this one: DMA wraps from the end of the receive ring to its start. */
export function nextAddress(state: Dp8390State, address: number): number {
  const next = (address + 1) & 0xffff;
  return next === state.pageStop * PAGE_SIZE ? state.pageStart * PAGE_SIZE : next;
}
