import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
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
  EEXIST: "a file has that name",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  EFBIG: "the file would be larger than the system allows",
  ENOSPC: "the disk is full",
};

function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

export function fileFailure(file: string, verb: string, error: unknown): InputError {
  const reason = reasons[errorCode(error)] ?? (error as Error).message;
  return new InputError({ file, message: `cannot ${verb}: ${reason}` });
}

function isStandardInput(file: string): boolean {
  return file === "-" || file === "/dev/stdin";
}

export function isStandardOutput(file: string): boolean {
  return file === "-" || file === "/dev/stdout";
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
    if (isStandardInput(file)) return readBounded(0);
    const descriptor = openSync(file, "r");
    try {
      return readBounded(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileFailure(file === "-" ? "standard input" : file, "read", error);
  }
}

/** Reads a file that a description names. Descriptions get passed around, so never a device. */
export function readNamedFile(file: string): Uint8Array {
  let ordinary: boolean;
  try {
    ordinary = statSync(file).isFile();
  } catch (error) {
    throw fileFailure(file, "read", error);
  }
  if (!ordinary) throw new InputError({ file, message: "cannot read: not an ordinary file" });
  return readInput(file);
}

/** A list is written part by part, so that large contents need not be joined in memory. */
type Contents = string | Uint8Array | readonly Uint8Array[];

function partsOf(data: Contents): readonly (string | Uint8Array)[] {
  return typeof data === "string" || data instanceof Uint8Array ? [data] : data;
}

function replaceFile(target: string, data: Contents, mode: number, keptMode?: number): void {
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  const descriptor = openSync(temporary, "wx", mode);
  try {
    try {
      // The umask applies to new files only.
      if (keptMode !== undefined) fchmodSync(descriptor, keptMode);
      for (const part of partsOf(data)) writeFileSync(descriptor, part);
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
export function writeOutput(file: string, data: Contents, mode = 0o666): void {
  if (isStandardOutput(file)) {
    for (const part of partsOf(data)) process.stdout.write(part);
    return;
  }
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (!existing) replaceFile(file, data, mode);
    // A pipe or /dev/null must be written to, not replaced.
    else if (!existing.isFile())
      writeFileSync(file, Buffer.concat(partsOf(data).map((part) => Buffer.from(part))));
    else {
      // Renaming would get round the file's own protection.
      accessSync(file, constants.W_OK);
      replaceFile(realpathSync(file), data, mode, existing.mode);
    }
  } catch (error) {
    throw fileFailure(file, "write", error);
  }
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileFailure(folder, "make the folder", error);
  }
}

/** Leaves a file that is there as it is, and gives whether it wrote one. */
export function writeNewFile(file: string, text: string): boolean {
  if (existsSync(file)) return false;
  writeOutput(file, text);
  return true;
}

/** Whether two names lead to one ordinary file, through links or a redirected standard input too. */
export function isSameFile(input: string, output: string): boolean {
  try {
    const [read, written] = [
      isStandardInput(input) ? fstatSync(0) : statSync(input),
      statSync(output),
    ];
    return read.isFile() && read.dev === written.dev && read.ino === written.ino;
  } catch {
    return false;
  }
}

/** Refuses to write over what is read: a dump may be the only copy of a card's EEPROM. */
export function protectInputs(inputs: readonly string[], output: string | undefined): void {
  if (output === undefined || isStandardOutput(output)) return;
  if (!inputs.some((input) => isSameFile(input, output))) return;
  throw new InputError({ file: output, message: "this is an input; choose another output file" });
}
