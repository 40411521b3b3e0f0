import type { MemoryIo, PortStep } from "@plugbus/host-io";
import { formatRange, numberBytes } from "@plugbus/pnp-format";
import { HostError } from "../errors.js";
import type { OpenHost } from "../open-host.js";
import { allOnes, type Width } from "../real-time/backend.js";
import { hostOn } from "../real-time/host.js";
import { checkBaud, FASTEST_BAUD, Operation } from "./protocol.js";
import { delayRequests, operation, OperationQueue, valueOf, type Request } from "./queue.js";
import { openSerialLine, type Line } from "./serial-line.js";
import { BridgeSession, type BridgeProgress } from "./session.js";

export interface BridgeOptions {
  /** The rate that the floppy was written for; 115200 by default. */
  readonly baud?: number | undefined;
  /** Called when the bridge has answered for the first time, and after each later exchange. */
  readonly onProgress?: ((progress: BridgeProgress) => void) | undefined;
}

const UART_PORTS = 8;
const TIMER = { start: 0x40, size: 4 };
const REAL_MODE_MEMORY = 0x10_0000;
/** The stack, code and buffers of bridge.asm. */
const BRIDGE_MEMORY = { start: 0x7000, size: 0x2000 };
const MEMORY_CHUNK = 896;
/** A device that is not ready costs a round trip, so it gets this long before it is asked. */
const READY_MICROSECONDS = 200;

/**
 * A PC that has booted the floppy of `bridgeFloppy`, at the other end of a serial device. It has
 * ports and the first MiB of memory, but no interrupts and no BIOS calls. The bridge's own UART and
 * timer are hidden: they read as empty ports and ignore writes.
 */
export function openBridge(device: string, options: BridgeOptions = {}): OpenHost {
  const { baud = FASTEST_BAUD } = options;
  checkBaud(baud);
  const line = openSerialLine(device, baud);
  try {
    return bridgeOn(line, options);
  } catch (error) {
    line[Symbol.dispose]();
    throw error;
  }
}

export function bridgeOn(line: Line, { onProgress }: BridgeOptions = {}): OpenHost {
  const session = new BridgeSession(line);
  const reportProgress = (): void => onProgress?.({ ...session.progress });
  const queue = new OperationQueue(session, reportProgress);
  const uart = { kind: "io", start: session.uartPort, size: UART_PORTS } as const;
  let isOpen = true;
  let isFlushPending = false;
  reportProgress();

  /** Old boards decode ten address bits, so the aliases are hidden too. */
  const isHidden = (port: number, width: Width): boolean =>
    [uart, TIMER].some(
      ({ start, size }) => (port & 0x3ff) < start + size && (port & 0x3ff) + width / 8 > start,
    );

  /** A write must reach the PC even if no read follows it. */
  function flushSoon(): void {
    if (isFlushPending) return;
    isFlushPending = true;
    setImmediate(() => {
      isFlushPending = false;
      try {
        queue.flush();
      } catch {
        // The queue keeps the error, and throws it at the next use.
      }
    });
  }

  function read(port: number, width: Width): number {
    // The ISA bus would split the access in the same way.
    if (width > session.widestAccess) return read(port, 16) + read(port + 2, 16) * 0x1_0000;
    let value = allOnes(width);
    if (!isHidden(port, width)) queue.add(readRequest(port, width, (result) => (value = result)));
    queue.flush();
    return value;
  }

  function write(port: number, width: Width, value: number): void {
    if (width > session.widestAccess) {
      write(port, 16, value & 0xffff);
      write(port + 2, 16, value >>> 16);
    } else if (!isHidden(port, width)) {
      queue.add(writeRequest(port, width, value));
      flushSoon();
    }
  }

  function wait(microseconds: number): void {
    if (microseconds === 0) queue.flush();
    for (const request of delayRequests(microseconds)) queue.add(request);
    flushSoon();
  }

  function batch(steps: readonly PortStep[]): number[] {
    const values: number[] = [];
    const state = { hasStopped: false };
    const take = (value: number, required: number | undefined): void => {
      values.push(value);
      state.hasStopped = required !== undefined && (value & required) === 0;
    };
    for (const step of steps) {
      const isSkipped = step.type !== "delay" && isHidden(step.port, 8);
      for (const request of isSkipped ? [] : requestsFor(step, take)) {
        if (!queue.hasRoomFor(request)) queue.flush();
        if (!state.hasStopped) queue.add(request);
      }
      if (isSkipped && step.type === "read") {
        queue.flush();
        if (!state.hasStopped) take(allOnes(8), step.require);
      }
    }
    queue.flush();
    return values;
  }

  return {
    ...hostOn({ name: "the serial bridge", memory: memoryThrough(queue), read, write, wait }),
    batch,
    // COM1 and COM3 are wired to IRQ 4, and the other two to IRQ 3.
    reserved: [uart, { kind: "irq", start: uart.start >= 0x300 ? 4 : 3, size: 1 }],
    warnings: [],
    [Symbol.dispose]() {
      if (!isOpen) return;
      isOpen = false;
      try {
        if (!queue.isEmpty) queue.flush();
      } finally {
        queue.close(new HostError("EIO", `${line.name} has been closed`));
        line[Symbol.dispose]();
      }
    },
  };
}

function readRequest(port: number, width: Width, take: (value: number) => void): Request {
  return {
    bytes: operation(Operation.read[width], port),
    resultBytes: width / 8,
    onResult: (result) => take(valueOf(result)),
  };
}

function writeRequest(port: number, width: Width, value: number): Request {
  return { bytes: [...operation(Operation.write[width], port), ...numberBytes(value, width / 8)] };
}

function requestsFor(
  step: PortStep,
  take: (value: number, required: number | undefined) => void,
): Request[] {
  if (step.type === "delay") return delayRequests(step.microseconds);
  if (step.type === "write") return [writeRequest(step.port, 8, step.value)];
  const read = readRequest(step.port, 8, (value) => take(value, step.require));
  if (step.require === undefined) return [read];
  const bytes = [...read.bytes, ...operation(Operation.requireBits, step.require)];
  return [...delayRequests(READY_MICROSECONDS), { ...read, bytes, maySkipRest: true }];
}

function memoryThrough(queue: OperationQueue): MemoryIo {
  /** Cuts a range into pieces that fit a frame, and gives the operation's bytes for each. */
  function chunks(code: number, address: number, length: number): [number, number, number[]][] {
    if (address < 0 || address + length > REAL_MODE_MEMORY) {
      const range = formatRange(address, length);
      throw new HostError(
        "EOPNOTSUPP",
        `the serial bridge reaches only the first MiB, not ${range}`,
      );
    }
    return Array.from({ length: Math.ceil(length / MEMORY_CHUNK) }, (_, index) => {
      const offset = index * MEMORY_CHUNK;
      const [start, size] = [address + offset, Math.min(MEMORY_CHUNK, length - offset)];
      const rest = [...numberBytes(start & 0xf, 2), ...numberBytes(size, 2)];
      return [offset, size, [...operation(code, start >> 4), ...rest]];
    });
  }

  return {
    read(address, length) {
      const pieces = chunks(Operation.readMemory, address, length);
      const memory = new Uint8Array(length);
      for (const [offset, resultBytes, bytes] of pieces) {
        queue.add({ bytes, resultBytes, onResult: (result) => memory.set(result, offset) });
      }
      queue.flush();
      return memory;
    },
    write(address, data) {
      const { start, size } = BRIDGE_MEMORY;
      if (address < start + size && address + data.length > start) {
        throw new HostError("EINVAL", `the bridge itself runs in ${formatRange(start, size)}`);
      }
      for (const [offset, length, bytes] of chunks(Operation.writeMemory, address, data.length)) {
        queue.add({ bytes: [...bytes, ...data.subarray(offset, offset + length)] });
      }
      queue.flush();
    },
  };
}
