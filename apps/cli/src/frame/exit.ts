import type { Locator } from "@plugbus/lab";
import { isInputError } from "@plugbus/text-input";
import { CommanderError } from "commander";
import { printError } from "./terminal.js";

/** The job ran and the answer is no: a device left unconfigured, a damaged image. */
export function answerNo(): void {
  process.exitCode ??= 1;
}

let locate: Locator | undefined;

/** Once a user's code has been loaded, any failure may have come from it. */
export function locateFailuresWith(locator: Locator): void {
  locate = locator;
}

/** The user's file and line that an error came from, such as "driver.ts:12". */
export function placeOf(error: unknown): string | undefined {
  const place = locate?.(error);
  return place && `${place.file}:${place.line}`;
}

/** Reports unusable input or usage. A stack trace is shown only if PLUGBUS_DEBUG asks for it. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // commander has already printed the help, the version or the complaint.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const failure = error instanceof Error ? error : new Error(String(error));
  const place = isInputError(failure) ? undefined : placeOf(failure);
  const message = place ? `${place}: ${failure.message}` : failure.message;
  const text = (process.env.PLUGBUS_DEBUG ? failure.stack : undefined) ?? message;
  for (const line of text.split("\n")) printError(["red", "plugbus: "], `${line}\n`);
  process.exitCode = 2;
}
