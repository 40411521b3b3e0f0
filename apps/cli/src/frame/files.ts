import {
  closeSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, inputLimits } from "@plugbus/text-input";

const reasons: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function failure(file: string, verb: string, error: unknown): InputError {
  const reason = reasons[errorCode(error)] ?? (error as Error).message;
  return new InputError({ file, message: `cannot ${verb}: ${reason}` });
}

/** Reads one byte more than the limit at most, so that an endless pipe is refused too. */
function readBounded(descriptor: number): Uint8Array {
  const buffer = Buffer.allocUnsafeSlow(inputLimits.fileSize + 1);
  let length = 0;
  while (length < buffer.length) {
    try {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) return new Uint8Array(buffer.subarray(0, length));
      length += count;
    } catch (error) {
      // A parent process may have left a shared pipe non-blocking.
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
  throw new Error(`larger than the limit of ${inputLimits.fileSize} bytes`);
}

/** Reads a file, or standard input for "-". */
export function readInput(file: string): Uint8Array {
  try {
    if (file === "-" || file === "/dev/stdin") return readBounded(0);
    const descriptor = openSync(file, "r");
    try {
      return readBounded(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw failure(file, "read", error);
  }
}

/** Reads a file that a description names. Descriptions get passed around, so never a device. */
export function readNamedFile(file: string): Uint8Array {
  let ordinary: boolean;
  try {
    ordinary = statSync(file).isFile();
  } catch (error) {
    throw failure(file, "read", error);
  }
  if (!ordinary) throw new InputError({ file, message: "cannot read: not an ordinary file" });
  return readInput(file);
}

function replaceFile(target: string, data: string | Uint8Array, mode: number): void {
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  const descriptor = openSync(temporary, "wx", mode);
  try {
    try {
      writeFileSync(descriptor, data);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Writes a whole file or leaves the old one. "-" is standard output. */
export function writeOutput(file: string, data: string | Uint8Array, mode = 0o666): void {
  if (file === "-" || file === "/dev/stdout") {
    process.stdout.write(data);
    return;
  }
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (!existing) replaceFile(file, data, mode);
    else if (existing.isFile()) replaceFile(realpathSync(file), data, existing.mode);
    // A pipe or /dev/null must be written to, not replaced.
    else writeFileSync(file, data);
  } catch (error) {
    throw failure(file, "write", error);
  }
}

/** Whether two names lead to one file, through links too. */
export function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a), statSync(b)];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}
