import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const root = resolve(
  import.meta.dirname,
  "../../..",
  process.env.PLUGBUS_CORPUS ?? "../shared/corpus",
);

/** Corpus suites are declared with `describe.skipIf(!hasCorpus)`. */
export const hasCorpus = existsSync(join(root, "roms"));

if (!hasCorpus && process.env.CI) {
  throw new Error(`CI needs the corpus, and ${root} does not hold it. Set PLUGBUS_CORPUS.`);
}

export function corpusPath(...parts: string[]): string {
  return join(root, ...parts);
}

export function corpusBytes(...parts: string[]): Uint8Array {
  return new Uint8Array(readFileSync(corpusPath(...parts)));
}

export function corpusText(...parts: string[]): string {
  return readFileSync(corpusPath(...parts), "utf8");
}

/** Sorted names in a corpus folder; none without the corpus, so a skipped suite can still load. */
export function corpusFiles(folder: string, suffix = ""): string[] {
  if (!hasCorpus) return [];
  return readdirSync(corpusPath(folder))
    .filter((name) => name.endsWith(suffix))
    .sort();
}

/** The rows of a tab-separated file, keyed by its header line; none without the corpus. */
export function corpusTable(...parts: string[]): Record<string, string>[] {
  if (!hasCorpus) return [];
  const [header = [], ...rows] = corpusText(...parts)
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((key, at) => [key, row[at] ?? ""])));
}
