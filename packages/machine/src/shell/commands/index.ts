import { KernelError } from "@plugbus/driver-core";
import { suggestion } from "@plugbus/text-input";
import { formatTable } from "../../table.js";
import type { Command, Commands } from "../session.js";
import { fileCommands } from "./files.js";
import { filterCommands } from "./filters.js";
import { hardwareCommands } from "./hardware.js";
import { kernelCommands } from "./kernel.js";
import { openFileCommands } from "./open-files.js";
import { watchCommands } from "./watching.js";

const shellCommands: Commands = {
  help: {
    usage: "[COMMAND...]",
    summary: "list the commands",
    candidates: () => Object.keys(commands),
    run({ args, print }) {
      const rows = (args.length > 0 ? args : Object.keys(commands)).map((name) => {
        const { usage, summary } = commandNamed(name);
        return [`${name} ${usage}`, summary];
      });
      print(formatTable(rows));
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
