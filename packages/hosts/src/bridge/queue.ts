import { numberBytes, readNumber } from "@plugbus/pnp-format";
import { HostError } from "../errors.js";
import { FRAME_DATA_LIMIT, Operation } from "./protocol.js";
import type { BridgeSession } from "./session.js";

const TIMER_TICKS_PER_MICROSECOND = 1.193182;
/** One operation counts at most 65,535 ticks. This also bounds how far the caller runs ahead. */
const LONGEST_DELAY_MICROSECONDS = 50_000;

export interface Request {
  readonly bytes: readonly number[];
  /** The length of its result. */
  readonly resultBytes?: number;
  readonly delayMicroseconds?: number;
  /** Gets the result once its frame has been answered. */
  readonly onResult?: (result: Uint8Array) => void;
  /** The bridge may skip what follows this in the frame. */
  readonly maySkipRest?: boolean;
}

export function operation(code: number, operand: number): number[] {
  return [code, ...numberBytes(operand, 2)];
}

/**
 * Collects operations into frames. A round trip through a USB adapter takes as long as 200 bytes,
 * so writes and delays stay here until something has to be read, or the frame is full.
 */
export class OperationQueue {
  readonly #session: BridgeSession;
  readonly #onExchange: () => void;
  #requests: Request[] = [];
  #total = { bytes: 0, resultBytes: 0, delayMicroseconds: 0 };
  #failure: Error | undefined;

  constructor(session: BridgeSession, onExchange: () => void) {
    this.#session = session;
    this.#onExchange = onExchange;
  }

  get isEmpty(): boolean {
    return this.#requests.length === 0;
  }

  hasRoomFor({ bytes, resultBytes = 0, delayMicroseconds = 0 }: Request): boolean {
    const total = this.#total;
    return (
      total.bytes + bytes.length <= FRAME_DATA_LIMIT &&
      total.resultBytes + resultBytes <= FRAME_DATA_LIMIT &&
      total.delayMicroseconds + delayMicroseconds <= LONGEST_DELAY_MICROSECONDS
    );
  }

  add(request: Request): void {
    if (this.#failure) throw this.#failure;
    if (!this.hasRoomFor(request)) this.flush();
    this.#requests.push(request);
    this.#total.bytes += request.bytes.length;
    this.#total.resultBytes += request.resultBytes ?? 0;
    this.#total.delayMicroseconds += request.delayMicroseconds ?? 0;
  }

  flush(): void {
    if (this.#failure) throw this.#failure;
    if (this.isEmpty) return;
    const [requests, total] = [this.#requests, this.#total];
    this.#requests = [];
    this.#total = { bytes: 0, resultBytes: 0, delayMicroseconds: 0 };
    try {
      const operations = Uint8Array.from(requests.flatMap(({ bytes }) => bytes));
      handOut(this.#session.run(operations, total), requests);
    } catch (error) {
      // Nobody knows which operations ran, so nothing that follows could be trusted.
      this.close(error as Error);
      throw error;
    }
    this.#onExchange();
  }

  /** Makes every later use throw the error. */
  close(reason: Error): void {
    this.#failure ??= reason;
  }
}

function handOut(results: Uint8Array, requests: readonly Request[]): void {
  let offset = 0;
  for (const { resultBytes = 0, onResult, maySkipRest } of requests) {
    const result = results.subarray(offset, (offset += resultBytes));
    if (result.length < resultBytes) throw new HostError("EIO", "the bridge's reply is too short");
    onResult?.(result);
    if (maySkipRest && offset === results.length) return;
  }
}

export function delayRequests(microseconds: number): Request[] {
  const requests: Request[] = [];
  for (let left = microseconds; left > 0; left -= LONGEST_DELAY_MICROSECONDS) {
    const delayMicroseconds = Math.min(left, LONGEST_DELAY_MICROSECONDS);
    const ticks = Math.ceil(delayMicroseconds * TIMER_TICKS_PER_MICROSECOND);
    requests.push({ bytes: operation(Operation.delay, ticks), delayMicroseconds });
  }
  return requests;
}

export function valueOf(result: Uint8Array): number {
  return readNumber(result, 0, result.length);
}
