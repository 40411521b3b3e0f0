import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
} from "node:fs";
import type { Stats } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@plugbus/text-input";
import type { VirtualPcOptions } from "@plugbus/virtual-pc";
import { fileFailure, writeOutput } from "../frame/files.js";
import { revisionOf } from "../frame/watched-inputs.js";

type MediaFiles = NonNullable<VirtualPcOptions["files"]>;

/** An image is held in memory whole. */
const SIZE_LIMIT = 2 ** 31;
const READ_STEP = 2 ** 30;

/** How each kind of recording begins, as Latin-1 text. */
const RECORDINGS = {
  wav: { name: "WAV file", start: /^RIFF.{4}WAVE/s },
  pcap: { name: "pcap file", start: /^(\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4)/ },
};

function attempt<Result>(file: string, verb: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw fileFailure(file, verb, error);
  }
}

/** Descriptions get passed around, so one never leads to a device. */
function ordinaryFile(file: string): Stats {
  const stats = statSync(file);
  if (!stats.isFile())
    throw new Error(stats.isDirectory() ? "it is a folder" : "not an ordinary file");
  return stats;
}

function readStart(file: string, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const descriptor = openSync(file, "r");
  try {
    for (let done = 0; done < length;) {
      const count = readSync(descriptor, bytes, done, Math.min(length - done, READ_STEP), done);
      if (count === 0) throw new Error("it became shorter while it was being read");
      done += count;
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

function checkWritable(file: string, kind: "image" | keyof typeof RECORDINGS): void {
  // The new contents are written beside the file first, and then take its place.
  accessSync(dirname(existsSync(file) ? realpathSync(file) : file), constants.W_OK);
  if (!existsSync(file)) return;
  const { size } = ordinaryFile(file);
  accessSync(file, constants.W_OK);
  if (kind === "image" || size === 0) return;
  const { name, start } = RECORDINGS[kind];
  if (start.test(String.fromCharCode(...readStart(file, Math.min(size, 12))))) return;
  throw new Error(`it exists and is not a ${name}; choose another name`);
}

/**
 * Disk images, sound files and captures on the file system. A file is replaced whole or not at all.
 *
 * @param locate Turns a path as it was written into the file's name.
 */
export function mediaFiles(locate: (path: string, isRecording: boolean) => string): MediaFiles {
  const inputs = new Set<string>();
  return {
    read(path) {
      const file = locate(path, false);
      return attempt(file, "read", () => {
        const { size } = ordinaryFile(file);
        if (size > SIZE_LIMIT) throw new Error("larger than the limit of 2 GiB");
        inputs.add(realpathSync(file));
        return readStart(file, size);
      });
    },
    writer(path, kind) {
      const file = locate(path, kind !== "image");
      const check = (): void =>
        attempt(file, "write", () => {
          checkWritable(file, kind);
          if (kind === "image" || !existsSync(file) || !inputs.has(realpathSync(file))) return;
          throw new Error("this is an input; choose another name");
        });
      check();
      let revision = revisionOf(file);
      let target = file;
      return (parts) => {
        const isContested = revisionOf(target) !== revision;
        if (isContested) target = unusedName(`${file}.unsaved`);
        else if (kind !== "image") check();
        writeOutput(target, parts);
        revision = revisionOf(target);
        if (!isContested) return;
        const message = `something else changed it meanwhile, so this machine's version is in ${target}`;
        throw new InputError({ file, message });
      };
    },
  };
}

function unusedName(name: string): string {
  let unused = name;
  for (let number = 2; existsSync(unused); number++) unused = `${name}${number}`;
  return unused;
}
