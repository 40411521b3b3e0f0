/** The `$PnP` installation structure, which lies on a 16-byte boundary in the BIOS ROM. */
export const BiosHeader = {
  signature: "$PnP",
  length: 0x21,
  offset: {
    version: 0x04,
    length: 0x05,
    /** Bits 0-1, how events are signalled: 0 never, 1 by the event flag, 2 by an interrupt. */
    control: 0x06,
    checksum: 0x08,
    /** The address of a byte whose bit 0 is set while an event waits. */
    eventFlag: 0x09,
    realModeOffset: 0x0d,
    realModeSegment: 0x0f,
    entryOffset: 0x11,
    codeBase: 0x13,
    oemId: 0x17,
    realModeDataSegment: 0x1b,
    dataBase: 0x1d,
  },
} as const;

/** The first argument of a PnP BIOS call. */
export const BiosFunction = {
  countNodes: 0x00,
  getNode: 0x01,
  setNode: 0x02,
  getEvent: 0x03,
  sendMessage: 0x04,
  getDockInfo: 0x05,
  setLegacyResources: 0x09,
  getLegacyResources: 0x0a,
  getApmTable: 0x0b,
  getIsaPnpInfo: 0x40,
  getEscdInfo: 0x41,
  readEscd: 0x42,
  writeEscd: 0x43,
} as const;

/** What a PnP BIOS call returns. */
export const BiosStatus = {
  success: 0x00,
  escdIoError: 0x55,
  escdInvalid: 0x56,
  escdBufferTooSmall: 0x59,
  escdNvramTooSmall: 0x5a,
  /** A warning: the node was set for now, but not for the next boot. */
  notSetStatically: 0x7f,
  unknownFunction: 0x81,
  unsupported: 0x82,
  invalidHandle: 0x83,
  badParameter: 0x84,
  setFailed: 0x85,
  noEvent: 0x86,
  notDocked: 0x87,
  noIsaPnpCards: 0x88,
  dockCapabilitiesUnknown: 0x89,
  noBattery: 0x8a,
  dockConflict: 0x8b,
  bufferTooSmall: 0x8c,
  useEscd: 0x8d,
  messageUnsupported: 0x8e,
  hardwareError: 0x8f,
} as const;

/** Words that the functions take and give. */
export const BiosValue = {
  /** The next handle after the last node. */
  endOfNodes: 0xff,
  /** Which configuration of a node is meant. Setting may name both. */
  control: { current: 1, nextBoot: 2 },
  event: { aboutToChange: 1, dockChanged: 2, deviceChanged: 3, changeFailed: 4 },
  message: { ok: 0, abort: 1, undock: 0x40, powerOff: 0x41, osActive: 0x42, osInactive: 0x43 },
} as const;
