import { printable } from "@plugbus/pnp-format";
import { formatRemark, formatWarning } from "../text/source.js";
import type { Transcript } from "../transcript.js";
import type { ParsedConf } from "./parse.js";

/** Reports what parsing found, and says whether the file can be used. */
export function reportParsing(
  file: string,
  { error, warnings }: ParsedConf,
  transcript: Transcript,
): boolean {
  for (const warning of warnings) transcript.complain(formatWarning(file, warning));
  if (!error) return true;
  const { rest, remark } = error;
  const original = [
    ...(rest ? [`Don't know what to do with ${rest} on or around line ${remark.line}`] : []),
    `${file}:${remark.line} -- Fatal - Error occurred parsing config file --- no action taken`,
  ];
  for (const line of original) transcript.complain(printable(line));
  transcript.complain(formatRemark(file, remark));
  return false;
}
