import { closeSync, openSync, readSync, statSync, writeSync } from "node:fs";
import { hex } from "@plugbus/pnp-format";
import { HostError, onFile } from "./errors.js";
import type { OpenHost } from "./open-host.js";
import { sleep, type Width } from "./real-time/backend.js";
import { hostOn } from "./real-time/host.js";

const PORT_COUNT = 0x1_0000;
/** Linux's port device is the character device with major number 1 and minor number 4. */
const PORT_DEVICE_NUMBER = 0x104;

type Transfer = (
  file: number,
  bytes: Uint8Array,
  at: number,
  length: number,
  port: number,
) => number;

/** A scan writes to its file, so a mistyped name must not be opened. */
function checkIsPortFile(path: string): void {
  const file = onFile(path, () => statSync(path));
  if (file.isCharacterDevice() && file.rdev === PORT_DEVICE_NUMBER) return;
  if (file.isFile() && file.size === PORT_COUNT) return;
  throw new HostError(
    "EINVAL",
    `${path}: it is neither Linux's port device nor a file of 65,536 bytes that stands in for it`,
  );
}

/**
 * The ports of the computer that this program runs on, through Linux's port device. It has byte
 * accesses only: wider ones, memory and interrupts throw EOPNOTSUPP.
 */
export function openPortDevice(path: string): OpenHost {
  checkIsPortFile(path);
  const descriptor = onFile(path, () => openSync(path, "r+"));
  const byte = new Uint8Array(1);
  let failure: HostError | undefined;
  let isOpen = true;

  function transfer(move: Transfer, port: number, width: Width): void {
    if (failure) throw failure;
    if (width !== 8) {
      const access = `a ${width}-bit access to port ${hex(port)}`;
      throw new HostError(
        "EOPNOTSUPP",
        `the port device moves single bytes, and cannot do ${access}`,
      );
    }
    try {
      if (move(descriptor, byte, 0, 1, port) === 1) return;
    } catch {
      // The cause is the same as for a short count: the file is no longer what it was.
    }
    throw (failure = new HostError("EIO", `${path}: port ${hex(port)} cannot be reached`));
  }

  function refuseMemory(address: number): never {
    throw new HostError("EOPNOTSUPP", `the port device cannot reach memory (at ${hex(address)})`);
  }

  return {
    ...hostOn({
      name: "the port device",
      memory: { read: refuseMemory, write: refuseMemory },
      read(port, width) {
        transfer(readSync, port, width);
        return byte[0] ?? 0;
      },
      write(port, width, value) {
        byte[0] = value;
        transfer(writeSync, port, width);
      },
      wait(microseconds) {
        if (failure) throw failure;
        sleep(microseconds);
      },
    }),
    reserved: [],
    warnings: [],
    [Symbol.dispose]() {
      if (isOpen) closeSync(descriptor);
      isOpen = false;
      failure ??= new HostError("EIO", `${path} has been closed`);
    },
  };
}
