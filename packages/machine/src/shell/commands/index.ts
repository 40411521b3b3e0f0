import { KernelError } from "@plugbus/driver-core";
import { suggestion } from "@plugbus/text-input";
import type { Command, Commands } from "../session.js";
import { copyingCommands } from "./copying.js";
import { fatCommands } from "./fat-files.js";
import { fileCommands } from "./files.js";
import { filterCommands } from "./filters.js";
import { hardwareCommands } from "./hardware.js";
import { kernelCommands } from "./kernel.js";
import { openFileCommands } from "./open-files.js";
import { soundCommands } from "./sound.js";
import { watchCommands } from "./watching.js";

const SUMMARY_COLUMN = 30;
/** As many whole words as fit between the summary column and column 80. */
const SUMMARY_LINE = /\S.{0,48}(?= |$)/g;

/** A usage that reaches the summary column gets a line to itself. */
function helpEntry(name: string): string {
  const { usage, summary } = commandNamed(name);
  const heading = `${name} ${usage}`;
  const nextLine = `\n${" ".repeat(SUMMARY_COLUMN)}`;
  const start =
    heading.length + 2 <= SUMMARY_COLUMN ? heading.padEnd(SUMMARY_COLUMN) : heading + nextLine;
  return `${start}${(summary.match(SUMMARY_LINE) ?? []).join(nextLine)}\n`;
}

const shellCommands: Commands = {
  help: {
    usage: "[COMMAND...]",
    summary: "list the commands",
    candidates: () => Object.keys(commands),
    run({ args, print }) {
      print((args.length > 0 ? args : Object.keys(commands)).map(helpEntry).join(""));
    },
  },
  exit: {
    usage: "",
    summary: "leave the shell",
    run({ session }) {
      session.ended = true;
    },
  },
};

export const commands: Commands = {
  ...fileCommands,
  ...filterCommands,
  ...copyingCommands,
  ...fatCommands,
  ...soundCommands,
  ...kernelCommands,
  ...openFileCommands,
  ...hardwareCommands,
  ...watchCommands,
  ...shellCommands,
};

export function commandNamed(name: string): Command {
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (command) return command;
  const hint = suggestion(name, Object.keys(commands));
  throw new KernelError(
    "ENOENT",
    `no such command; ${hint.endsWith("?") ? hint : "help lists them"}`,
  );
}
