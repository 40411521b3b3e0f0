import type { LogEntry } from "@plugbus/driver-core";
import { formatDeviceTable, formatLogEntry, tracePorts } from "@plugbus/machine";
import type { BootOptions, Machine } from "@plugbus/machine";
import { printable } from "@plugbus/text-input";
import { Command } from "commander";
import { answerNo } from "../frame/exit.js";
import { print, printError, printJson } from "../frame/terminal.js";
import type { Span } from "../frame/terminal.js";
import { bootingCommand, startMachine } from "../machine/start.js";
import type { MachineFlags } from "../machine/start.js";

interface BootFlags extends MachineFlags {
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly trace?: boolean;
}

const levelStyles = { error: "red", warn: "yellow", debug: "dim" } as const;

function logLine(entry: LogEntry): Span {
  const line = `${formatLogEntry(entry)}\n`;
  return entry.level === "info" ? line : [levelStyles[entry.level], line];
}

function printReport(machine: Machine, verbose: boolean): void {
  const { name } = machine.description;
  const { log } = machine.kernel;
  if (name !== undefined) print(["bold", `${printable(name)}\n\n`]);
  if (log.dropped > 0) print(["dim", `(${log.dropped} earlier lines did not fit in the log)\n`]);
  print(
    ...log
      .entries()
      .filter(({ level }) => verbose || level !== "debug")
      .map(logLine),
  );
  const [header = "", ...rows] = formatDeviceTable(machine.devices()).split("\n");
  print("\n", ["bold", header], "\n", rows.join("\n"));
}

async function boot(argument: string, flags: BootFlags): Promise<void> {
  const traces: Disposable[] = [];
  const beforeBoot: BootOptions["beforeBoot"] = (pc) => {
    if (flags.trace) traces.push(tracePorts(pc, (line) => printError(["dim", `${line}\n`])));
  };
  const machine = await startMachine(argument, flags, { beforeBoot });
  for (const trace of traces) trace[Symbol.dispose]();

  if (flags.json) {
    const devices = machine
      .devices()
      .map(({ bus, name, ids, driver, resources }) => ({ bus, name, ids, driver, resources }));
    printJson({ devices });
  } else {
    printReport(machine, flags.verbose === true);
  }
  for (const warning of machine.warnings()) {
    printError(["yellow", "plugbus: warning: "], `${printable(warning)}\n`);
  }
  for (const fault of machine.faults()) {
    printError(["red", "plugbus: "], `${printable(fault)}\n`);
    answerNo();
  }
  await machine[Symbol.asyncDispose]();
}

export function bootCommand(): Command {
  return bootingCommand(new Command("boot"))
    .description("boot a machine, and print its log and its devices")
    .option("--json", "print the devices as JSON, and no log")
    .option("-v, --verbose", "include the log's debug lines")
    .option("--trace", "print every port access to stderr, with ISA PnP decoded")
    .action(boot);
}
