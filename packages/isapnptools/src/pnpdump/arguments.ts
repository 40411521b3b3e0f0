import { printable } from "@plugbus/pnp-format";
import { portOutOfRange, readPortOf } from "../conf/ranges.js";
import { LIMITS } from "../limits.js";
import { doubtAboutPort, missingPrefixHint, readNumeral } from "../text/numbers.js";
import { excerpt } from "../text/words.js";
import type { Transcript } from "../transcript.js";

function valueOf(argument: number | string): number | undefined {
  return typeof argument === "number" ? argument : readNumeral(argument);
}

/** Undefined, with a complaint, if it is not usable. */
export function readCardCount(
  argument: number | string,
  transcript: Transcript,
): number | undefined {
  const count = valueOf(argument) ?? -1;
  if (Number.isInteger(count) && count >= 0 && count < LIMITS.cards) return count;
  const written = printable(excerpt(`${argument}`));
  transcript.complain(
    `Cannot handle ${written} boards; give a number from 0 to ${LIMITS.cards - 1}`,
  );
  return undefined;
}

/** Undefined, with a complaint, if it is not usable. */
export function readPortArgument(
  argument: number | string,
  transcript: Transcript,
): number | undefined {
  const value = valueOf(argument) ?? 0;
  const port = readPortOf(value);
  if (port === undefined) transcript.complain(printable(portOutOfRange(`${argument}`, value)));
  if (typeof argument === "string") {
    const hint = missingPrefixHint(argument) ?? doubtAboutPort(argument);
    if (hint !== undefined) transcript.complain(hint);
  }
  return port;
}
