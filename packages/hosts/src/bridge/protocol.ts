// What travels on the cable. bridge.asm is the other end.
//
// A frame is a kind, a 16-bit sequence number, data, and the CRC-32 of those, between SLIP
// delimiters. Numbers are little-endian. Each request gets one reply with the same sequence number,
// or none if it arrived damaged. A request that is sent again gets the same reply and is not run
// again, so no access is ever lost or done twice.
import { crc32 } from "node:zlib";
import { numberBytes, readNumber } from "@plugbus/pnp-format";
import { HostError } from "../errors.js";

export const PROTOCOL_VERSION = 1;

export const FrameKind = {
  /** Starts a session at any sequence number. */
  hello: 0x48,
  /** Answers `hello`: the version, the processor's widest access in bits, and the UART's port. */
  welcome: 0x77,
  /** Carries operations. Its sequence number follows that of the request before it. */
  run: 0x52,
  /** Answers `run`: what the operations read. */
  results: 0x72,
  /** Answers a `run` that is out of sequence, and ends the session. */
  refused: 0x78,
} as const;

/** An operation is its code, a 16-bit operand, and for some of them more bytes. */
export const Operation = {
  /** The operand is the port. */
  read: { 8: 0, 16: 1, 32: 2 },
  /** The operand is the port, and the value follows. */
  write: { 8: 3, 16: 4, 32: 5 },
  /** Skips the rest of the frame unless the byte last read has one of the operand's bits. */
  requireBits: 6,
  /** The operand counts ticks of the PC's timer. */
  delay: 7,
  /** The operand is a segment, and a 16-bit offset and length follow. */
  readMemory: 8,
  /** Like `readMemory`, and then the bytes. */
  writeMemory: 9,
} as const;

/** The most data in a frame, either way. The bridge's buffers are larger. */
export const FRAME_DATA_LIMIT = 960;

/** The rate of a PC's UART at divisor 1. */
export const FASTEST_BAUD = 115_200;
const BAUD_RATES = [FASTEST_BAUD, 57_600, 38_400, 19_200, 9600, 4800, 2400, 1200];

export function checkBaud(baud: number): void {
  if (BAUD_RATES.includes(baud)) return;
  throw new HostError("EINVAL", `the baud rate must be one of ${BAUD_RATES.join(", ")}`);
}

const FRAME_END = 0xc0;
const ESCAPE = 0xdb;
const ESCAPED_END = 0xdc;
const ESCAPED_ESCAPE = 0xdd;
const HEADER_SIZE = 3;
const CRC_SIZE = 4;

export interface Frame {
  readonly kind: number;
  readonly sequence: number;
  readonly data: Uint8Array;
}

export function encodeFrame({ kind, sequence, data }: Frame): Uint8Array {
  const body = Uint8Array.of(kind, ...numberBytes(sequence, 2), ...data);
  const escaped = [...body, ...numberBytes(crc32(body), CRC_SIZE)].flatMap((byte) => {
    if (byte === FRAME_END) return [ESCAPE, ESCAPED_END];
    return byte === ESCAPE ? [ESCAPE, ESCAPED_ESCAPE] : byte;
  });
  // The first delimiter ends whatever noise came before.
  return Uint8Array.of(FRAME_END, ...escaped, FRAME_END);
}

/** Finds the undamaged frames in a stream of bytes. */
export class FrameDecoder {
  #bytes: number[] = [];
  #isEscaped = false;

  push(received: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of received) {
      if (byte === FRAME_END) frames.push(...this.#finish());
      else if (this.#isEscaped) this.#add(byte === ESCAPED_END ? FRAME_END : ESCAPE);
      else if (byte !== ESCAPE) this.#add(byte);
      this.#isEscaped = byte === ESCAPE && !this.#isEscaped;
    }
    return frames;
  }

  #add(byte: number): void {
    if (this.#bytes.length < HEADER_SIZE + FRAME_DATA_LIMIT + CRC_SIZE) this.#bytes.push(byte);
  }

  #finish(): Frame[] {
    const bytes = Uint8Array.from(this.#bytes);
    this.#bytes = [];
    const end = bytes.length - CRC_SIZE;
    if (end < HEADER_SIZE) return [];
    if (crc32(bytes.subarray(0, end)) !== readNumber(bytes, end, CRC_SIZE)) return [];
    const [kind, sequence] = [readNumber(bytes, 0, 1), readNumber(bytes, 1, 2)];
    return [{ kind, sequence, data: bytes.subarray(HEADER_SIZE, end) }];
  }
}
