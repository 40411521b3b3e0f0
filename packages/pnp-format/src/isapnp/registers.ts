/** The I/O ports of ISA Plug and Play. The read port moves; its low two bits are always set. */
export const IsaPnpPort = {
  address: 0x279,
  writeData: 0xa79,
  readDataMin: 0x203,
  readDataMax: 0x3ff,
} as const;

/** Register numbers. From `activate` up, each logical device has its own. */
export const IsaPnpRegister = {
  setReadPort: 0x00,
  serialIsolation: 0x01,
  configControl: 0x02,
  wake: 0x03,
  resourceData: 0x04,
  status: 0x05,
  cardSelectNumber: 0x06,
  logicalDevice: 0x07,
  activate: 0x30,
  ioRangeCheck: 0x31,
  /** Each block: base bits 23-16 and 15-8, control, limit bits 23-16 and 15-8. */
  memory24: [0x40, 0x48, 0x50, 0x58],
  /** Each block: the base, high byte first. */
  io: [0x60, 0x62, 0x64, 0x66, 0x68, 0x6a, 0x6c, 0x6e],
  /** Each block: the line, then the trigger type. */
  irq: [0x70, 0x72],
  dma: [0x74, 0x75],
  /** Each block: four bytes of base (high first), control, four bytes of limit. */
  memory32: [0x76, 0x80, 0x90, 0xa0],
} as const;

/** Bits and special values of the registers. */
export const IsaPnpValue = {
  /** Bits of `configControl`. */
  resetDevices: 0x01,
  waitForKey: 0x02,
  resetCsn: 0x04,
  /** The two reads by which a card sends a 1 during isolation. */
  isolationFirst: 0x55,
  isolationSecond: 0xaa,
  /** Bits of `ioRangeCheck`. */
  rangeCheckReads55: 0x01,
  rangeCheckEnable: 0x02,
  /** Bits of an IRQ's trigger type. */
  irqLevel: 0x01,
  irqHigh: 0x02,
  /** Bits of a memory block's control byte. */
  memoryUpperLimit: 0x01,
  memory16Bit: 0x02,
  noIrq: 0,
  noDma: 4,
} as const;
