import { HardwareError } from "../base/errors.js";

/** Replaces a whole file by these parts, one after the other. */
export type MediaWriter = (parts: readonly Uint8Array[]) => void;

/** How chips reach the files that a description names. Paths arrive as they were written. */
export interface MediaFiles {
  /** The bytes become the medium itself: a chip writes into them, and makes no copy. */
  read(path: string): Uint8Array;
  /** Called when a medium is opened, so that it can throw early if the file must not be written. */
  writer?(path: string, kind: "image" | "wav" | "pcap"): MediaWriter;
}

/** A file that a chip writes when it is flushed. */
export function openWriter(
  files: MediaFiles,
  path: string,
  kind: "image" | "wav" | "pcap",
): MediaWriter {
  return asHardwareError(() => {
    if (!files.writer) throw new Error(`${path}: this machine cannot write files`);
    return files.writer(path, kind);
  });
}

/** Reads a file and hands it to `parse`, whose complaints get the file's name in front. */
export function openFile<Parsed>(
  files: MediaFiles,
  path: string,
  parse: (bytes: Uint8Array) => Parsed,
): Parsed {
  const bytes = asHardwareError(() => files.read(path));
  return asHardwareError(() => parse(bytes), `${path}: `);
}

function asHardwareError<Result>(step: () => Result, prefix = ""): Result {
  try {
    return step();
  } catch (error) {
    throw new HardwareError(
      "EINVAL",
      prefix + (error instanceof Error ? error.message : String(error)),
    );
  }
}

/** Whether the bytes at `offset` spell `text`. */
export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  return String.fromCharCode(...bytes.subarray(offset, offset + text.length)) === text;
}
