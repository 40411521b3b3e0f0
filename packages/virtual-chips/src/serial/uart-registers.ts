// Register offsets and bits of the National Semiconductor PC16550D.
export const DATA = 0;
export const INTERRUPT_ENABLE = 1;
export const INTERRUPT_ID = 2;
export const FIFO_CONTROL = 2;
export const LINE_CONTROL = 3;
export const MODEM_CONTROL = 4;
export const LINE_STATUS = 5;
export const MODEM_STATUS = 6;
export const SCRATCH = 7;

export const IER = { received: 0x01, transmitEmpty: 0x02, lineStatus: 0x04, modem: 0x08 } as const;
export const IIR = {
  modem: 0x00,
  none: 0x01,
  transmitEmpty: 0x02,
  received: 0x04,
  lineStatus: 0x06,
  timeout: 0x0c,
  fifosEnabled: 0xc0,
} as const;
export const FCR = { enable: 0x01, clearReceiver: 0x02, triggerShift: 6 } as const;
export const LCR = { wordLength: 0x03, parity: 0x38, sendBreak: 0x40, divisorLatch: 0x80 } as const;
export const MCR = { dtr: 0x01, rts: 0x02, out1: 0x04, out2: 0x08, loopback: 0x10 } as const;
export const LSR = {
  dataReady: 0x01,
  overrun: 0x02,
  framingError: 0x08,
  breakSeen: 0x10,
  transmitterIdle: 0x60,
  errorInFifo: 0x80,
} as const;
export const MSR = { cts: 0x10, dsr: 0x20, ring: 0x40, dcd: 0x80 } as const;

export const NAMES: Record<"read" | "write" | "divisor", readonly string[]> = {
  read: ["RBR", "IER", "IIR", "LCR", "MCR", "LSR", "MSR", "SCR"],
  write: ["THR", "IER", "FCR", "LCR", "MCR", "LSR", "MSR", "SCR"],
  divisor: ["DLL", "DLM"],
};

export const FIFO_SIZE = 16;
export const TRIGGER_LEVELS: readonly number[] = [1, 4, 8, 14];
