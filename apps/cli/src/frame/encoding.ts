import { isCodePage, textEncodings } from "@plugbus/text-input";
import type { CodePage, TextEncoding } from "@plugbus/text-input";
import { InvalidArgumentError, Option } from "commander";

export interface EncodingFlag {
  readonly encoding?: TextEncoding | undefined;
}

const otherNames: Readonly<Record<string, TextEncoding>> = {
  utf16: "utf-16le",
  cp1252: "windows-1252",
  latin1: "windows-1252",
  ibm437: "cp437",
  cp1251: "windows-1251",
  ibm866: "cp866",
};

export function parseEncoding(name: string): TextEncoding {
  const bare = (word: string): string => word.toLowerCase().replace(/[-_]/g, "");
  const encoding =
    textEncodings.find((known) => bare(known) === bare(name)) ??
    Object.entries(otherNames).find(([other]) => other === bare(name))?.[1];
  if (!encoding) throw new InvalidArgumentError(`Expected one of ${textEncodings.join(", ")}.`);
  return encoding;
}

/** A code page that was chosen is also the one in which a card's names are shown. */
export function namesIn({ encoding }: EncodingFlag): { encoding?: CodePage } {
  return isCodePage(encoding) && encoding !== "windows-1252" ? { encoding } : {};
}

export function encodingOption(): Option {
  return new Option(
    "--encoding <name>",
    `how text files are saved, if the guess is wrong (${textEncodings.join(", ")})`,
  ).argParser(parseEncoding);
}
