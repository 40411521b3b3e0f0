import type { Command } from "commander";
import { INPUT_LIST } from "./watched-inputs.js";

/** Adds --watch, with which the action runs in a child process, again and again. */
export function withWatchOption(command: Command): Command {
  return command
    .option("--watch", "run again each time one of the files is saved")
    .hook("preAction", async () => {
      if (!command.opts().watch || process.env[INPUT_LIST]) return;
      await (await import("./watch.js")).watchForEver();
    });
}
