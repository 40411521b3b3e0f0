import { CommanderError } from "commander";
import { printError } from "./terminal.js";

/** The job ran and the answer is no: a device left unconfigured, a damaged image. */
export function answerNo(): void {
  process.exitCode ??= 1;
}

/** Reports unusable input or usage. A stack trace is shown only if PLUGBUS_DEBUG asks for it. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // commander has already printed the help, the version or the complaint.
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const failure = error instanceof Error ? error : new Error(String(error));
  const text = (process.env.PLUGBUS_DEBUG ? failure.stack : undefined) ?? failure.message;
  for (const line of text.split("\n")) printError(["red", "plugbus: "], `${line}\n`);
  process.exitCode = 2;
}
