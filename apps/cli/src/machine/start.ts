import { AsyncLocalStorage } from "node:async_hooks";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Kernel } from "@plugbus/driver-core";
import { bootMachine, descriptionChecks } from "@plugbus/machine";
import type { BootOptions, Machine } from "@plugbus/machine";
import { installFirmwareReader } from "@plugbus/pc-resources";
import { printable } from "@plugbus/text-input";
import type { Hint } from "@plugbus/virtual-pc";
import type { Command } from "commander";
import { loadDescription } from "../frame/description.js";
import { encodingOption } from "../frame/encoding.js";
import type { EncodingFlag } from "../frame/encoding.js";
import { defaultExample, diskOfExampleFile } from "../frame/examples.js";
import { reportFailure } from "../frame/exit.js";
import { nvramFile } from "../frame/nvram.js";
import { printError } from "../frame/terminal.js";
import { withWatchOption } from "../frame/watch-option.js";
import { isRealHardware, usesHostOptions, withHostOptions } from "../hosts/flags.js";
import type { HostFlags } from "../hosts/flags.js";
import { driverOption, loadDrivers, type DriverFlag } from "../user-code/flags.js";
import { firmwareIn } from "./firmware.js";
import { mediaFiles } from "./media-files.js";

export interface MachineFlags extends DriverFlag, EncodingFlag, HostFlags {
  readonly hints: boolean;
  readonly firmware?: readonly string[] | undefined;
  readonly cmdline?: string | undefined;
}

/** The default example's drivers would probe ports that its user never chose. */
function refuseExampleOnRealHardware(command: Command): void {
  if (command.args.length > 0 || !isRealHardware(command.opts())) return;
  throw new Error("name a description of the real PC; plugbus init --host writes one");
}

async function chosenHost(flags: HostFlags): Promise<BootOptions["host"]> {
  if (!usesHostOptions(flags)) return undefined;
  const { openHost } = await import("../hosts/open.js");
  return (description, options) => openHost(flags, { description, options });
}

/** The argument and options of every command that boots a kernel. */
export function bootingCommand(command: Command): Command {
  return withWatchOption(withHostOptions(command))
    .hook("preAction", refuseExampleOnRealHardware)
    .argument("[machine]", "a description file, or the name of an example", defaultExample)
    .addOption(driverOption())
    .option("--no-hints", "do not report mistakes that a real PC would suffer in silence")
    .option(
      "--firmware <folder>",
      "where drivers find their firmware; may be repeated",
      (folder, folders?: string[]) => [...(folders ?? []), folder],
    )
    .option("--cmdline <parameters>", "kernel parameters, added after the description's")
    .addOption(encodingOption());
}

/** When Node has nothing left to run, a callback that is still under way will never end. */
function nameStalls(kernel: Kernel | undefined): void {
  for (const { owner, step, guards } of kernel?.stalls() ?? []) {
    const cause = guards.length > 0 ? `waits for ${guards.join(", ")}` : "never finished";
    reportFailure(new Error(`${owner}: ${step} ${cause}`));
  }
}

function printHint({ device, message }: Hint): void {
  printError(["yellow", "plugbus: hint: "], `${printable(`${device}: ${message}`)}\n`);
}

export function saveMedia(machine: Machine): void {
  try {
    machine.pc.flush();
  } catch (error) {
    reportFailure(error);
  }
}

export async function startMachine(
  argument: string,
  flags: MachineFlags,
  options: BootOptions = {},
): Promise<Machine> {
  const { modules, chips } = await loadDrivers(flags);
  const userCode = flags.driver && (await import("../user-code/load.js"));
  const loaded = loadDescription(argument, {
    encoding: flags.encoding,
    checks: descriptionChecks(modules, chips),
  });
  const cmdline = `${loaded.description.cmdline} ${flags.cmdline ?? ""}`.trim();
  let latest: Kernel | undefined;
  process.once("beforeExit", () => nameStalls(latest));
  const files = mediaFiles((path, isRecording) => {
    // An example lies inside the installation, and a name typed in the shell is the user's own.
    const isLocal = isRecording
      ? loaded.file !== argument
      : latest !== undefined && existsSync(path);
    return isLocal ? resolve(path) : loaded.resolve(path);
  });
  const firmware = flags.firmware && firmwareIn(flags.firmware);
  const machine = await bootMachine(
    { ...loaded.description, cmdline },
    {
      modules,
      chips,
      // With it, a callback that awaits its own unbind is refused at once. It slows every promise.
      asyncContext: flags.driver && new AsyncLocalStorage<never>(),
      nvram: nvramFile(loaded),
      files: { ...files, read: (path) => diskOfExampleFile(loaded.file, path) ?? files.read(path) },
      host: await chosenHost(flags),
      ...options,
      beforeBoot(pc, kernel) {
        latest = kernel;
        if (firmware) installFirmwareReader(kernel, firmware);
        userCode?.printCallbackErrors(pc, kernel);
        if (flags.hints) kernel.use(pc.on("hint", printHint));
        options.beforeBoot?.(pc, kernel);
      },
    },
  );
  machine.pc.checkInterrupts();
  // A closed pipe ends the process without disposing of the machine. After a crash, which has
  // status 2, the files stay as they were.
  process.once("exit", (status) => status !== 2 && saveMedia(machine));
  return machine;
}
