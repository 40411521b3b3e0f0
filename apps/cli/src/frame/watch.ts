// Each run is a new process, since Node cannot forget a module and a save must end an endless loop.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { printable } from "@plugbus/text-input";
import { printError } from "./terminal.js";
import { changedInput, INPUT_LIST } from "./watched-inputs.js";

/** Polling also sees an editor replace a file, a missing file appear, and changes on shared folders. */
const POLL_MILLISECONDS = 100;

/** Gives every run the whole of a piped standard input, such as a script for the shell. */
function replayInput(): (child: ChildProcess) => void {
  const chunks: Buffer[] = [];
  process.stdin.on("data", (chunk: Buffer) => chunks.push(chunk));
  return ({ stdin }) => {
    if (!stdin) return;
    // A run need not read its input.
    stdin.on("error", () => undefined).write(Buffer.concat(chunks));
    stdin.once("close", () => process.stdin.resume());
    if (process.stdin.readableEnded) stdin.end();
    else process.stdin.pipe(stdin);
  };
}

export async function watchForEver(): Promise<never> {
  const folder = mkdtempSync(join(tmpdir(), "plugbus-watch-"));
  const list = join(folder, "inputs");
  const feed = process.stdin.isTTY ? undefined : replayInput();
  let child: ChildProcess | undefined;
  process.once("exit", () => {
    child?.kill();
    rmSync(folder, { recursive: true, force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }

  for (;;) {
    writeFileSync(list, "");
    const run = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: [feed ? "pipe" : "inherit", "inherit", "inherit"],
      env: { ...process.env, [INPUT_LIST]: list },
    });
    child = run;
    feed?.(run);
    const ended = once(run, "exit").then(() => {
      if (!run.killed) printError(["dim", "Waiting for a save; Ctrl-C ends.\n"]);
    });
    let changed: string | undefined;
    while ((changed = changedInput(list)) === undefined) await sleep(POLL_MILLISECONDS);
    run.kill();
    // The pause lets an editor finish writing. A run that ignores the request to end is forced to.
    const force = setTimeout(() => run.kill("SIGKILL"), 10 * POLL_MILLISECONDS);
    await Promise.all([ended, sleep(POLL_MILLISECONDS)]);
    clearTimeout(force);
    printError(["dim", `\n--- ${printable(basename(changed))} has changed ---\n\n`]);
  }
}
