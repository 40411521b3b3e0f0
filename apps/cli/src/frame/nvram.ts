import { existsSync } from "node:fs";
import { decodeText } from "@plugbus/text-input";
import type { VirtualPcOptions } from "@plugbus/virtual-pc";
import type { LoadedDescription } from "./description.js";
import { readNamedFile, writeOutput } from "./files.js";

/** The file in which a description's firmware keeps its settings, if it names one. */
export function nvramFile({ description, resolve }: LoadedDescription): VirtualPcOptions["nvram"] {
  const name = description.pnpbios?.nvram;
  if (name === undefined) return undefined;
  const file = resolve(name);
  return {
    load: () => (existsSync(file) ? decodeText(readNamedFile(file)) : undefined),
    save: (text) => writeOutput(file, text),
  };
}
