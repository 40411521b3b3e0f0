import type { FileStat, FileSystem } from "@plugbus/driver-core";
import { hexBytes } from "@plugbus/pnp-format";
import { printableLines } from "@plugbus/text-input";
import { failureOf, isText } from "./open-files.js";

export interface FolderEntry {
  readonly name: string;
  readonly kind: FileStat["kind"];
  readonly target: string | null;
}

/** A folder, and the file in it that was asked for, if it was a file. */
export interface Listing {
  readonly folder: string;
  readonly entries: readonly FolderEntry[];
  readonly file?: { readonly name: string; readonly content: string; readonly writable: boolean };
}

const OWNER_WRITES = 0o200;

export function childPath(folder: string, name: string): string {
  return `${folder === "/" ? "" : folder}/${name}`;
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

function contentOf(fs: FileSystem, path: string): string {
  const { number } = fs.stat(path);
  if (number) return `Character device ${number.major}:${number.minor}. Open it from its device.`;
  try {
    const bytes = fs.readBytes(path);
    return isText(bytes) ? printableLines(new TextDecoder().decode(bytes)) : hexBytes(bytes, " ");
  } catch (error) {
    return failureOf(error);
  }
}

/** A path that has gone, as with its card, gives the nearest folder that is left. */
export function browse(fs: FileSystem, wanted: string): Listing {
  let existing = wanted;
  while (existing !== "/" && !fs.exists(existing)) existing = parentOf(existing);
  const path = fs.realpath(existing);
  const { kind, mode } = fs.stat(path);
  const folder = kind === "directory" ? path : parentOf(path);
  const entries = fs.list(folder).map((name) => {
    const child = childPath(folder, name);
    const own = fs.lstat(child).kind;
    return { name, kind: own, target: own === "link" ? fs.readlink(child) : null };
  });
  if (kind === "directory") return { folder, entries };
  const name = path.slice(path.lastIndexOf("/") + 1);
  const writable = kind === "file" && (mode & OWNER_WRITES) !== 0;
  return { folder, entries, file: { name, content: contentOf(fs, path), writable } };
}
