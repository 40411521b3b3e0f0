import { described, quoted, scalar } from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";

function readVersion(written: string): Reading<1> {
  if (Number(written) === 1) return { value: 1 };
  const hint = Number(written) > 1 ? "; it needs a newer plugbus" : "";
  return { problem: `expected 1, found ${quoted(written)}${hint}` };
}

export function versionKey(): Schema<1> {
  return described("The version of the format: 1", scalar("version: 1", readVersion, [1]));
}
