import type { MaybePromise } from "@plugbus/revocable";
import { runSteps, wait, type Steps } from "../async/steps.js";
import { toBytes, type OpenFile, type OpenOptions } from "../character/open-file.js";
import type { Core } from "../core.js";
import { errorCode, toKernelError } from "../errors.js";
import type { Registration } from "../registration.js";
import type { CharacterNode, FsNode } from "./nodes.js";
import { pathError, relativeTarget, resolve } from "./paths.js";
import { mountViews } from "./views.js";

export interface FileStat {
  readonly kind: "file" | "directory" | "link" | "character";
  /** The permission bits. */
  readonly mode: number;
  /** As `ls -l` shows it, such as `-rw-r--r--`. */
  readonly modeText: string;
  /** Of a character device. */
  readonly number?: { readonly major: number; readonly minor: number };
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
  readBytes(path: string): Uint8Array;
  /** Writes to a file, or opens a character device, writes to it and closes it. */
  write(path: string, data: string | Uint8Array): MaybePromise<void>;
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
  return withModeText("file", "-", node.mode ?? (node.read ? 0o444 : 0) | (node.write ? 0o200 : 0));
}

function withModeText(kind: FileStat["kind"], letter: string, mode: number): FileStat {
  const bits = "rwxrwxrwx".replace(/./g, (bit, at: number) => (mode & (0o400 >> at) ? bit : "-"));
  return { kind, mode, modeText: letter + bits };
}

export function createFileSystem(core: Core): FileSystem {
  const { mounts, numbers } = core;
  mountViews(core);
  const find = (path: string): FsNode => resolve(mounts, path, true).node;

  function read(path: string): string | Uint8Array {
    const node = find(path);
    if ("entries" in node) throw pathError("EISDIR", path);
    if ("major" in node) throw pathError("EINVAL", path, "a character device must be opened");
    if ("target" in node || !node.read) throw pathError("EACCES", path);
    try {
      return node.read();
    } catch (error) {
      throw toKernelError(error);
    }
  }

  function* write(path: string, bytes: Uint8Array): Steps {
    const node = find(path);
    if ("entries" in node) throw pathError("EISDIR", path);
    if ("major" in node) return yield* writeToDevice(path, node, bytes);
    if ("target" in node || !node.write) throw pathError("EACCES", path);
    try {
      yield* wait(node.write(bytes));
    } catch (error) {
      throw toKernelError(error);
    }
  }

  function* writeToDevice(path: string, node: CharacterNode, bytes: Uint8Array): Steps {
    const file = yield* numbers.open(node, {});
    try {
      let rest = bytes;
      do {
        const written = yield* wait(file.write(rest));
        if (written <= 0 && rest.length > 0) throw pathError("ENOSPC", path);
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
      const contents = read(path);
      return typeof contents === "string" ? contents : new TextDecoder().decode(contents);
    },
    readBytes: (path) => toBytes(read(path)),
    write: (path, data) => runSteps(write(path, toBytes(data))),
    open(path, options = {}) {
      const node = find(path);
      if ("major" in node) return runSteps(numbers.open(node, options));
      throw pathError("entries" in node ? "EISDIR" : "EINVAL", path, "not a character device");
    },
    mount: (path, node) => mounts.mount(path, node),
  };
}
