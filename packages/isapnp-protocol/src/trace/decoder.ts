import {
  decodeIdentifier,
  hex,
  hexBytes,
  identifierChecksum,
  initiationKey,
  IsaPnpPort,
  IsaPnpRegister,
} from "@plugbus/pnp-format";
import {
  IDENTIFIER_BITS,
  isolationBit,
  roundOf,
  type IsolationBit,
  type IsolationRound,
} from "../wire/isolation.js";
import { isReadPort } from "../wire/read-ports.js";
import { describeWrite, readPortOf, registerName } from "./register-names.js";

const BYTES_SHOWN = 16;

export interface PortAccess {
  readonly direction: "read" | "write";
  readonly port: number;
  readonly value: number;
}

/** A step of the protocol, which may stand for many port accesses. `text` says it in one line. */
export type IsaPnpOperation = { readonly text: string } & (
  | { readonly kind: "key" }
  | { readonly kind: "read" | "write"; readonly register: number; readonly value: number }
  | ({ readonly kind: "isolation"; readonly bits: readonly IsolationBit[] } & IsolationRound)
  | { readonly kind: "resource-data"; readonly bytes: Uint8Array }
);

/** Turns raw port accesses into named operations, as they happen. It may be started at any time. */
export class IsaPnpTraceDecoder {
  readonly #emit: (operation: IsaPnpOperation) => void;
  readonly #key = initiationKey();
  #keyPosition = 0;
  #register: number | undefined;
  #readPort: number | undefined;
  #isolationReads: number[] = [];
  #resourceBytes: number[] = [];

  constructor(emit: (operation: IsaPnpOperation) => void) {
    this.#emit = emit;
  }

  /** Takes the next access. Returns false for one that is no part of ISA PnP. */
  push({ direction, port, value }: PortAccess): boolean {
    if (direction === "write" && port === IsaPnpPort.address) {
      this.#onAddress(value);
    } else if (this.#register === undefined) {
      return false;
    } else if (direction === "write" && port === IsaPnpPort.writeData) {
      this.#onWrite(this.#register, value);
    } else if (direction === "read" && this.#isRegisterRead(this.#register, port)) {
      this.#readPort = port;
      this.#onRead(this.#register, value);
    } else {
      this.flush();
      return false;
    }
    return true;
  }

  /** Emits a run of reads that is still being collected. Call it at the end of a trace. */
  flush(): void {
    const reads = this.#isolationReads;
    const bytes = this.#resourceBytes;
    this.#isolationReads = [];
    this.#resourceBytes = [];
    if (reads.length > 0) this.#emit(isolationOperation(reads));
    if (bytes.length > 0) this.#emit(resourceDataOperation(bytes));
  }

  /** A trace that starts after isolation never sees the read port set, and has to infer it. */
  #isRegisterRead(register: number, port: number): boolean {
    const writeOnly: number[] = [IsaPnpRegister.configControl, IsaPnpRegister.ioRangeCheck];
    if (this.#readPort === undefined) return isReadPort(port) && !writeOnly.includes(register);
    return port === this.#readPort;
  }

  #onAddress(value: number): void {
    this.#register = value;
    if (value !== this.#key[this.#keyPosition]) this.#keyPosition = 0;
    if (value === this.#key[this.#keyPosition]) this.#keyPosition++;
    if (this.#keyPosition < this.#key.length) return;
    this.#keyPosition = 0;
    this.#register = undefined;
    this.flush();
    this.#emit({ kind: "key", text: "send the initiation key" });
  }

  #onWrite(register: number, value: number): void {
    this.flush();
    if (register === IsaPnpRegister.setReadPort) this.#readPort = readPortOf(value);
    this.#emit({ kind: "write", register, value, text: describeWrite(register, value) });
  }

  #onRead(register: number, value: number): void {
    if (register === IsaPnpRegister.status) return;
    if (register === IsaPnpRegister.resourceData) {
      this.#resourceBytes.push(value);
    } else if (register === IsaPnpRegister.serialIsolation) {
      if (this.#isolationReads.push(value) === 2 * IDENTIFIER_BITS) this.flush();
    } else {
      this.flush();
      const text = `read ${registerName(register)}: ${hex(value, 2)}`;
      this.#emit({ kind: "read", register, value, text });
    }
  }
}

function isolationOperation(reads: readonly number[]): IsaPnpOperation {
  const bits = Array.from({ length: reads.length >> 1 }, (_, index) =>
    isolationBit(index, reads[2 * index] ?? 0, reads[2 * index + 1] ?? 0),
  );
  const round = roundOf(bits);
  const outcome =
    bits.length < IDENTIFIER_BITS
      ? `stopped after ${bits.length} of ${IDENTIFIER_BITS} bits`
      : describeRound(round);
  return { kind: "isolation", bits, ...round, text: `isolate: ${outcome}` };
}

function describeRound({ identifier, disturbed }: IsolationRound): string {
  if (disturbed) return "another device answers at the read port";
  if (!identifier) return "no card answers";
  const { id, serial, checksum } = decodeIdentifier(identifier);
  const damage = checksum === identifierChecksum(identifier) ? "" : ", bad checksum";
  return `${id}, serial ${hex(serial, 8)}${damage}`;
}

function resourceDataOperation(bytes: readonly number[]): IsaPnpOperation {
  const shown = hexBytes(bytes.slice(0, BYTES_SHOWN)) + (bytes.length > BYTES_SHOWN ? " ..." : "");
  const text = `read ${bytes.length} bytes of resource data: ${shown}`;
  return { kind: "resource-data", bytes: Uint8Array.from(bytes), text };
}
