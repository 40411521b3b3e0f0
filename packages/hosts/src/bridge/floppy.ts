import { numberBytes } from "@plugbus/pnp-format";
import { HostError } from "../errors.js";
import { BRIDGE_PROGRAM } from "./program.js";
import { checkBaud, FASTEST_BAUD } from "./protocol.js";

export interface BridgeFloppyOptions {
  /** The old PC's serial port, 1 to 4. The default is COM1. */
  readonly com?: number | undefined;
  /** 115200 by default. */
  readonly baud?: number | undefined;
  /** The disk's capacity in KiB: 360, 720, 1200 or 1440, the default. */
  readonly size?: number | undefined;
}

const COM_PORTS = [0x3f8, 0x2f8, 0x3e8, 0x2e8];
const SECTOR_SIZE = 512;
const FAT_COUNT = 2;
const HEADS = 2;
const PARAMETERS_OFFSET = 3;

/** The formats of DOS. Clusters, FATs and tracks are measured in sectors. */
const FORMATS = new Map([
  [360, { cluster: 2, rootEntries: 112, media: 0xfd, fat: 2, track: 9 }],
  [720, { cluster: 2, rootEntries: 112, media: 0xf9, fat: 3, track: 9 }],
  [1200, { cluster: 1, rootEntries: 224, media: 0xf9, fat: 7, track: 15 }],
  [1440, { cluster: 1, rootEntries: 224, media: 0xf0, fat: 9, track: 18 }],
]);

const word = (value: number): number[] => numberBytes(value, 2);
const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

/**
 * The image of a floppy that boots the bridge. It is also an empty FAT12 disk, with the program in
 * its reserved sectors, because some BIOSes and most disk tools refuse any other kind.
 */
export function bridgeFloppy(options: BridgeFloppyOptions = {}): Uint8Array {
  const { com = 1, baud = FASTEST_BAUD, size = 1440 } = options;
  const uart = COM_PORTS[com - 1];
  const format = FORMATS.get(size);
  checkBaud(baud);
  if (uart === undefined) throw new HostError("EINVAL", "the COM port must be 1, 2, 3 or 4");
  if (!format) {
    throw new HostError("EINVAL", `the size must be one of ${[...FORMATS.keys()].join(", ")} KiB`);
  }

  const program = Buffer.from(BRIDGE_PROGRAM.replace(/\s/g, ""), "hex");
  const reservedSectors = program.length / SECTOR_SIZE;
  const image = new Uint8Array(size * 1024);
  const parameterBlock = [
    ...ascii("PLUGBUS "),
    ...[...word(SECTOR_SIZE), format.cluster, ...word(reservedSectors), FAT_COUNT],
    ...[...word(format.rootEntries), ...word(image.length / SECTOR_SIZE), format.media],
    ...[...word(format.fat), ...word(format.track), ...word(HEADS)],
    // No hidden sectors, no 32-bit sector count, drive A, and a mark that a serial number follows.
    ...[...new Uint8Array(10), 0x29, ...new Uint8Array(4)],
    ...ascii("NO NAME    FAT12   "),
  ];
  const settings = [
    ...word(uart),
    ...word(FASTEST_BAUD / baud),
    ...ascii(`COM${com} at ${baud} baud`),
  ];
  image.set(program);
  image.set([...parameterBlock, ...settings], PARAMETERS_OFFSET);
  for (let copy = 0; copy < FAT_COUNT; copy++) {
    image.set([format.media, 0xff, 0xff], (reservedSectors + copy * format.fat) * SECTOR_SIZE);
  }
  return image;
}
