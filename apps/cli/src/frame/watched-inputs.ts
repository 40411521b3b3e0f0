// Under --watch the command runs in a child process, which lists the files that it reads in a file
// of the parent's. Threads and further processes can add to a file, even just before an endless loop.
import { appendFileSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";

/** The environment variable that names the list. */
export const INPUT_LIST = "PLUGBUS_WATCH_LIST";

/** Changes when anyone writes the file or replaces it. */
export function revisionOf(file: string): string {
  try {
    const { dev, ino, size, mtimeNs } = statSync(file, { bigint: true });
    return `${dev} ${ino} ${size} ${mtimeNs}`;
  } catch {
    return "absent";
  }
}

/** Call it before reading the file, so that no save is missed. */
export function noteInput(file: string): void {
  const list = process.env[INPUT_LIST];
  if (list) appendFileSync(list, `${JSON.stringify([resolve(file), revisionOf(file)])}\n`);
}

/** The first file of the list that is no longer as it was read. */
export function changedInput(list: string): string | undefined {
  const lines = readFileSync(list, "utf8").split("\n").slice(0, -1);
  const inputs = lines.map((line) => JSON.parse(line) as [file: string, revision: string]);
  return inputs.find(([file, revision]) => revisionOf(file) !== revision)?.[0];
}
