import type { MaybePromise } from "@plugbus/revocable";
import { copyBytes, isBytes } from "../base/bytes.js";
import { synchronous, wrongResult } from "../base/callbacks.js";
import { errorCode, toKernelError } from "../base/errors.js";
import type { Registration } from "../base/registration.js";
import { runSteps, wait, type Steps } from "../base/steps.js";
import type { DeviceNumbers } from "../character/numbers.js";
import type { OpenFile, OpenOptions } from "../character/open-file.js";
import type { Timekeeper } from "../time/timekeeper.js";
import type { MountTree } from "../vfs/mounts.js";
import type { CharacterNode, FileNode, FsNode } from "../vfs/nodes.js";
import { pathError, relativeTarget, resolve } from "../vfs/paths.js";

export interface FileStat {
  readonly kind: "file" | "directory" | "link" | "character";
  /** The permission bits. */
  readonly mode: number;
  /** As `ls -l` shows it, such as `-rw-r--r--`. */
  readonly modeText: string;
  /** Of a binary file. */
  readonly size?: number;
  /** Of a character device. */
  readonly number?: { readonly major: number; readonly minor: number };
}

interface WriteOptions extends Pick<OpenOptions, "nonBlocking" | "signal" | "append"> {
  readonly offset?: number | undefined;
}

/** /sys, /proc and /dev, as live views of the model. Paths start at the root. */
export interface FileSystem {
  exists(path: string): boolean;
  /** The names in a directory, sorted. */
  list(path: string): string[];
  stat(path: string): FileStat;
  /** Like `stat`, but it describes a link itself. */
  lstat(path: string): FileStat;
  readlink(path: string): string;
  realpath(path: string): string;
  /** Reads a whole file. A character device has no end, and must be opened instead. */
  readText(path: string): string;
  /** Reads a whole file, or the part of it that `range` gives. */
  readBytes(
    path: string,
    range?: { readonly offset?: number; readonly length?: number },
  ): Uint8Array;
  /**
   * Writes to a file, or opens a character device, writes to it and closes it. An offset needs a
   * binary file or a seekable device.
   */
  write(path: string, data: string | Uint8Array, options?: WriteOptions): MaybePromise<void>;
  /** Opens a character device. */
  open(path: string, options?: OpenOptions): MaybePromise<OpenFile>;
  /** Adds a file, directory, link or device node. Directories above it come and go with it. */
  mount(path: string, node: FsNode): Registration;
}

function statOf(node: FsNode): FileStat {
  if ("entries" in node) return withModeText("directory", "d", 0o755);
  if ("target" in node) return withModeText("link", "l", 0o777);
  if ("major" in node) {
    const number = { major: node.major, minor: node.minor };
    return { ...withModeText("character", "c", node.mode ?? 0o600), number };
  }
  const mode = node.mode ?? (node.read ? 0o444 : 0) | (node.write ? 0o200 : 0);
  return {
    ...withModeText("file", "-", mode),
    ...(node.size !== undefined && { size: node.size }),
  };
}

function withModeText(kind: FileStat["kind"], letter: string, mode: number): FileStat {
  const bits = "rwxrwxrwx".replace(/./g, (bit, at: number) => (mode & (0o400 >> at) ? bit : "-"));
  return { kind, mode, modeText: letter + bits };
}

function checkOffset(path: string, ...values: readonly number[]): void {
  const isValid = (value: number): boolean => value >= 0 && value === Math.floor(value);
  if (values.every(isValid)) return;
  throw pathError("EINVAL", path, "an offset or a length is a whole number, 0 or more");
}

/** A binary file is asked for just the range. Any other gives all its contents. */
function readFile(file: FileNode, offset = 0, length = Infinity): string | Uint8Array {
  const { size } = file;
  const range =
    size === undefined ? undefined : { offset, length: Math.min(length, size - offset) };
  if (range && range.length <= 0) return "";
  try {
    const contents: unknown = synchronous(file.read?.(range), "read");
    if (typeof contents !== "string" && !isBytes(contents)) {
      throw wrongResult("read", "bytes or a string", contents);
    }
    if (range) return copyBytes(contents).subarray(0, range.length);
    const isWhole = offset === 0 && length === Infinity;
    return isWhole ? contents : copyBytes(contents).subarray(offset, offset + length);
  } catch (error) {
    throw toKernelError(error);
  }
}

export function createFileSystem(
  mounts: MountTree,
  numbers: Pick<DeviceNumbers, "open">,
  time: Timekeeper,
): FileSystem {
  const find = (path: string): FsNode => resolve(mounts, path, true).node;

  function findReadable(path: string): FileNode {
    const node = find(path);
    if ("entries" in node) throw pathError("EISDIR", path);
    if ("major" in node) throw pathError("EINVAL", path, "a character device must be opened");
    if ("target" in node || !node.read) throw pathError("EACCES", path);
    return node;
  }

  function* write(path: string, bytes: Uint8Array, options: WriteOptions): Steps {
    const { offset = 0 } = options;
    const node = find(path);
    checkOffset(path, offset);
    if ("entries" in node) throw pathError("EISDIR", path);
    if ("major" in node) return yield* writeToDevice(path, node, bytes, options);
    if ("target" in node || !node.write) throw pathError("EACCES", path);
    const { size } = node;
    if (size === undefined && offset > 0) throw pathError("ESPIPE", path);
    if (size !== undefined && offset + bytes.length > size) throw pathError("EFBIG", path);
    const store = (): unknown =>
      size === undefined ? node.write?.(bytes) : node.write?.(bytes, offset);
    try {
      yield* wait(time.track({ blocked: false }, store));
    } catch (error) {
      throw toKernelError(error);
    }
  }

  function* writeToDevice(
    path: string,
    node: CharacterNode,
    bytes: Uint8Array,
    options: WriteOptions,
  ): Steps {
    const file = yield* numbers.open(node, { ...options, access: "write" });
    try {
      if (options.offset) yield* wait(file.seek(options.offset, "set", options));
      let rest = bytes;
      do {
        const written = yield* wait(file.write(rest, options));
        if (written === 0 && rest.length > 0) throw pathError("ENOSPC", path);
        rest = rest.subarray(written);
      } while (rest.length > 0);
    } finally {
      yield* wait(file.close());
    }
  }

  return {
    exists(path) {
      try {
        find(path);
        return true;
      } catch (error) {
        if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return false;
        throw error;
      }
    },
    list(path) {
      const node = find(path);
      if (!("entries" in node)) throw pathError("ENOTDIR", path);
      return Array.from(node.entries(), ([name]) => name).sort();
    },
    stat: (path) => statOf(find(path)),
    lstat: (path) => statOf(resolve(mounts, path, false).node),
    readlink(path) {
      const { node, realPath } = resolve(mounts, path, false);
      if (!("target" in node)) throw pathError("EINVAL", path, "not a link");
      return relativeTarget(realPath, node.target);
    },
    realpath: (path) => resolve(mounts, path, true).realPath,
    readText(path) {
      const contents = readFile(findReadable(path));
      return typeof contents === "string" ? contents : new TextDecoder().decode(contents);
    },
    readBytes(path, { offset = 0, length = Infinity } = {}) {
      checkOffset(path, offset, length);
      return copyBytes(readFile(findReadable(path), offset, length));
    },
    write: (path, data, options = {}) => runSteps(write(path, copyBytes(data), options)),
    open(path, options = {}) {
      const node = find(path);
      if ("major" in node) return runSteps(numbers.open(node, options));
      throw pathError("entries" in node ? "EISDIR" : "EINVAL", path, "not a character device");
    },
    mount: (path, node) => mounts.mount(path, node),
  };
}
