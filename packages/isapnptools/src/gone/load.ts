import { printable } from "@plugbus/pnp-format";
import { formatRemark, formatWarning } from "../text/source.js";
import type { TextFile } from "../text/source.js";
import type { Transcript } from "../transcript.js";
import { parseGone } from "./parse.js";
import type { GoneEntry } from "./parse.js";

/** Reads an isapnp.gone and reports its faults. Undefined if it is refused. */
export function loadGone(
  gone: TextFile | undefined,
  transcript: Transcript,
): readonly GoneEntry[] | undefined {
  if (!gone) return [];
  const { entries, remarks, refusal } = parseGone(gone.text);
  for (const remark of remarks) {
    if (remark.skipped !== undefined) {
      const garbage = `Garbage in ${gone.file} file on line ${remark.line}: ${remark.skipped}`;
      transcript.complain(printable(garbage));
    }
    transcript.complain(formatWarning(gone.file, remark));
  }
  if (!refusal) return entries;
  transcript.complain(formatRemark(gone.file, refusal));
  return undefined;
}
