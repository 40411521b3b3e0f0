import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readSync, statSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { HostError, onFile, systemCode, systemMessage } from "../errors.js";
import { sleep } from "../real-time/backend.js";

/** A cable, as the bridge's protocol sees it. Neither method blocks for long. */
export interface Line extends Disposable {
  /** What messages call it. */
  readonly name: string;
  readonly baud: number;
  /** Bytes that the line has no room for are lost, like those that noise destroys. */
  send(bytes: Uint8Array): void;
  /** Returns what has arrived, or waits a moment and returns nothing. */
  receive(): Uint8Array;
  /** Milliseconds on a steady clock. */
  now(): number;
}

/** Eight data bits, no parity, one stop bit; no flow control and no modem lines, so 3 wires do. */
const LINE_SETTINGS =
  "raw -echo -echonl -iexten -ixon -ixoff -crtscts cs8 -parenb -cstopb clocal cread min 1 time 0";
const POLL_MICROSECONDS = 250;

/** Node has no call that sets up a terminal device, and stty is on every Unix. */
function configure(path: string, descriptor: number, baud: number): void {
  if (!isatty(descriptor)) throw new HostError("EINVAL", `${path}: it is not a serial device`);
  // A child's standard input is put into blocking mode, which `descriptor` must not share.
  const input = onFile(path, () => openWithoutWaiting(path));
  const { status, error, stderr } = spawnSync("stty", [String(baud), ...LINE_SETTINGS.split(" ")], {
    stdio: [input, "ignore", "pipe"],
    encoding: "utf8",
    timeout: 10_000,
  });
  closeSync(input);
  if (status === 0) return;
  const cause = error?.message ?? stderr.trim();
  throw new HostError("EIO", `${path}: stty could not set it to ${baud} baud: ${cause}`);
}

/** An ordinary open would wait for a carrier, which a three-wire cable never gives. */
function openWithoutWaiting(path: string): number {
  return openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
}

export function openSerialLine(path: string, baud: number): Line {
  if (!onFile(path, () => statSync(path)).isCharacterDevice()) {
    throw new HostError("EINVAL", `${path}: it is not a serial device`);
  }
  const descriptor = onFile(path, () => openWithoutWaiting(path));
  try {
    configure(path, descriptor, baud);
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }

  /** Gives undefined if the device is not ready. */
  function attempt(transfer: () => number): number | undefined {
    try {
      return transfer();
    } catch (error) {
      if (systemCode(error) === "EAGAIN") return undefined;
      throw new HostError("EIO", `${path}: the device has gone away (${systemMessage(error)})`);
    }
  }

  const buffer = new Uint8Array(4096);
  return {
    name: path,
    baud,
    send: (bytes) => void attempt(() => writeSync(descriptor, bytes)),
    receive() {
      const length = attempt(() => readSync(descriptor, buffer));
      if (length === 0) throw new HostError("EIO", `${path}: the device has gone away`);
      if (length === undefined) sleep(POLL_MICROSECONDS);
      return buffer.subarray(0, length ?? 0);
    },
    now: () => performance.now(),
    [Symbol.dispose]: () => closeSync(descriptor),
  };
}
