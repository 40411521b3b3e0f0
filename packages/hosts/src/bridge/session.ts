import { randomInt } from "node:crypto";
import { readNumber } from "@plugbus/pnp-format";
import { HostError } from "../errors.js";
import { encodeFrame, FrameDecoder, FrameKind, PROTOCOL_VERSION, type Frame } from "./protocol.js";
import type { Line } from "./serial-line.js";

/** How much has crossed the cable. */
export interface BridgeProgress {
  /** Requests that have been answered. */
  readonly exchanges: number;
  /** Bytes sent and received. */
  readonly bytes: number;
  /** Requests that were sent again, because they or their replies were damaged or late. */
  readonly retries: number;
}

/** What a request takes beyond its own length. */
export interface RequestCost {
  readonly resultBytes: number;
  readonly delayMicroseconds: number;
}

/** For each attempt, how many milliseconds a reply may be later than the baud rate explains. */
const PATIENCE = [250, 250, 500, 500, 1000, 1000, 1500, 2000, 3000];
const BITS_PER_BYTE = 10;
/** A 4.77 MHz 8088 needs about this long to check a byte and act on it. */
const PROCESSING_MILLISECONDS_PER_BYTE = 0.1;
const REPLY_OVERHEAD_BYTES = 16;

/** Requests and replies on a line: in order, checked, and repeated until they get through. */
export class BridgeSession {
  /** The widest port access that the PC's processor has. */
  readonly widestAccess: number;
  /** The first port of the UART at the far end. */
  readonly uartPort: number;
  readonly progress: { -readonly [Key in keyof BridgeProgress]: number } = {
    exchanges: 0,
    bytes: 0,
    retries: 0,
  };
  readonly #line: Line;
  readonly #decoder = new FrameDecoder();
  /** It starts anywhere, so that a reply left over from an earlier session cannot match. */
  #sequence = randomInt(0x1_0000);

  /** Greets the bridge, and throws if there is none. */
  constructor(line: Line) {
    this.#line = line;
    const cost = { resultBytes: 0, delayMicroseconds: 0 };
    const { data } = this.#exchange(FrameKind.hello, new Uint8Array(), cost);
    if (data[0] !== PROTOCOL_VERSION) {
      const versions = `speaks version ${data[0] ?? 0} of the protocol, not ${PROTOCOL_VERSION}`;
      throw this.#error(`the bridge ${versions}; write a new floppy with plugbus bridge`);
    }
    this.widestAccess = readNumber(data, 1, 1);
    this.uartPort = readNumber(data, 2, 2);
    // Those were the wait for the PC to boot, and say nothing about the cable.
    this.progress.retries = 0;
  }

  /** Has the bridge run the operations, and returns what they read. */
  run(operations: Uint8Array, cost: RequestCost): Uint8Array {
    const { kind, data } = this.#exchange(FrameKind.run, operations, cost);
    if (kind === FrameKind.results) return data;
    throw this.#error("the PC has restarted, or another program is using the bridge");
  }

  #exchange(kind: number, data: Uint8Array, cost: RequestCost): Frame {
    const line = this.#line;
    const { progress } = this;
    const sequence = (this.#sequence = (this.#sequence + 1) & 0xffff);
    const request = encodeFrame({ kind, sequence, data });
    // At worst every byte of the reply is escaped.
    const bytes = request.length + 2 * cost.resultBytes + REPLY_OVERHEAD_BYTES;
    const perByte = (1000 * BITS_PER_BYTE) / line.baud + PROCESSING_MILLISECONDS_PER_BYTE;
    const expected = bytes * perByte + cost.delayMicroseconds / 1000;
    const heard = { bytes: 0, echo: false };

    for (const patience of PATIENCE) {
      line.send(request);
      progress.bytes += request.length;
      for (const deadline = line.now() + expected + patience; line.now() < deadline;) {
        const received = line.receive();
        progress.bytes += received.length;
        heard.bytes += received.length;
        for (const frame of this.#decoder.push(received)) {
          heard.echo ||= frame.kind === kind;
          if (frame.sequence !== sequence || frame.kind === kind) continue;
          progress.exchanges++;
          return frame;
        }
      }
      progress.retries++;
    }
    throw this.#error(diagnose(kind === FrameKind.hello, heard, line.baud));
  }

  #error(problem: string): HostError {
    return new HostError("EIO", `${this.#line.name}: ${problem}`);
  }
}

function diagnose(isFirst: boolean, heard: { bytes: number; echo: boolean }, baud: number): string {
  if (heard.echo) return "what is sent comes straight back, so the other end is not the bridge";
  if (heard.bytes > 0) {
    return isFirst
      ? `bytes arrive, but no reply from a bridge; was the floppy written for ${baud} baud?`
      : "the replies keep arriving damaged; check the cable, or use a lower baud rate";
  }
  return isFirst
    ? `no bridge answers at ${baud} baud; check that the PC shows "ready" with that rate, and that the cable is a null-modem cable`
    : "the bridge has stopped answering; the cable is out or too noisy, or the PC has hung";
}
