import { createInterface } from "node:readline";
import { createShell } from "@plugbus/machine";
import type { Machine, Shell, ShellOutput } from "@plugbus/machine";
import { printable } from "@plugbus/text-input";
import { Command, Option } from "commander";
import { answerNo, placeOf, reportFailure } from "../frame/exit.js";
import { inputLines } from "../frame/input-lines.js";
import { print, printError } from "../frame/terminal.js";
import { createJoinedShell } from "../machine/peer.js";
import { bootingCommand, saveMedia, startMachine } from "../machine/start.js";
import type { MachineFlags } from "../machine/start.js";

interface ShellFlags extends MachineFlags {
  readonly command?: string;
  readonly peer?: string;
}

/** How long a script may keep the shell waiting, in milliseconds, before media are saved. */
const SAVE_DELAY = 200;

/** Node runs out of work if a driver waits for ever, and then the user needs to know where. */
async function runOrExplain(shell: Shell, machine: Machine, line: string): Promise<boolean> {
  function explain(): void {
    machine.pc.checkInterrupts();
    reportFailure(new Error(`this line never finished: ${line}`));
  }
  process.prependOnceListener("beforeExit", explain);
  try {
    return await shell.run(line);
  } finally {
    process.off("beforeExit", explain);
  }
}

async function runScript(
  shell: Shell,
  machine: Machine,
  lines: Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  let saving: NodeJS.Timeout | undefined;
  for await (const line of lines) {
    clearTimeout(saving);
    if (!(await runOrExplain(shell, machine, line))) answerNo();
    if (shell.ended) return;
    saving = setTimeout(() => saveMedia(machine), SAVE_DELAY).unref();
  }
}

async function converse(shell: Shell, machine: Machine): Promise<void> {
  const name = printable(machine.description.name ?? "The machine");
  print(`${name} has booted. Try lsdev, dmesg, tree or help; Tab completes, Ctrl-D leaves.\n`);
  for (const fault of machine.faults()) printError(["yellow", `${printable(fault)}\n`]);
  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    historySize: 1000,
    removeHistoryDuplicates: true,
    completer(line: string): [string[], string] {
      const { word, choices } = shell.complete(line);
      const finished = choices.length === 1 && !choices[0]?.endsWith("/");
      // Only the last step of a path is listed, as in other shells.
      const folder = word.lastIndexOf("/") + 1;
      return [
        choices.map((choice) => printable(choice.slice(folder)) + (finished ? " " : "")),
        word.slice(folder),
      ];
    },
  });
  const prompt = (): void => {
    terminal.setPrompt(`plugbus:${printable(shell.cwd)}# `);
    terminal.prompt();
  };
  // Ctrl-C only drops the line, as in sh: leaving would lose the state of the machine.
  terminal.on("SIGINT", () => {
    if (terminal.line === "") print("^C (Ctrl-D or exit leaves)\n");
    for (const key of ["e", "u"]) terminal.write(null, { ctrl: true, name: key });
  });
  prompt();
  for await (const line of terminal) {
    await shell.run(line);
    saveMedia(machine);
    if (shell.ended) break;
    prompt();
  }
  terminal.close();
  if (!shell.ended) print("\n");
}

async function runShell(argument: string, flags: ShellFlags): Promise<void> {
  await using machine = await startMachine(argument, flags);
  // The other options are the first machine's.
  await using peer =
    flags.peer === undefined
      ? undefined
      : await startMachine(flags.peer, { encoding: flags.encoding, hints: flags.hints });
  const output: ShellOutput = {
    write: print,
    placeOf,
    error: (line) => printError(["red", `${line}\n`]),
  };
  await using shell = peer
    ? createJoinedShell([machine, argument], [peer, flags.peer ?? ""], output)
    : createShell(machine, output);
  if (flags.command !== undefined) await runScript(shell, machine, flags.command.split("\n"));
  else if (process.stdin.isTTY) await converse(shell, machine);
  else await runScript(shell, machine, inputLines(flags.encoding));
}

export function shellCommand(): Command {
  return bootingCommand(new Command("shell"))
    .description("boot a machine, and run commands on its /sys, /proc and /dev")
    .option("-c, --command <line>", "run this in place of standard input")
    .addOption(
      new Option(
        "--peer <machine>",
        'join a second machine by Ethernet; "peer LINE" runs there',
      ).conflicts("host"),
    )
    .action(runShell);
}
