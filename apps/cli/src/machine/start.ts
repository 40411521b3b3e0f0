import { AsyncLocalStorage } from "node:async_hooks";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Kernel } from "@plugbus/driver-core";
import { bootMachine, descriptionChecks } from "@plugbus/machine";
import type { BootOptions, Machine } from "@plugbus/machine";
import { installFirmwareReader } from "@plugbus/pc-resources";
import type { Command } from "commander";
import { loadDescription } from "../frame/description.js";
import { encodingOption } from "../frame/encoding.js";
import type { EncodingFlag } from "../frame/encoding.js";
import { defaultExample, diskOfExampleFile } from "../frame/examples.js";
import { reportFailure } from "../frame/exit.js";
import { nvramFile } from "../frame/nvram.js";
import { isRealHardware, usesHostOptions, withHostOptions } from "../hosts/flags.js";
import type { HostFlags } from "../hosts/flags.js";
import { firmwareIn } from "./firmware.js";
import { mediaFiles } from "./media-files.js";

export interface MachineFlags extends EncodingFlag, HostFlags {
  readonly driver?: readonly string[] | undefined;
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
  return withHostOptions(command)
    .hook("preAction", refuseExampleOnRealHardware)
    .argument("[machine]", "a description file, or the name of an example", defaultExample)
    .option(
      "--driver <file>",
      "load a driver of your own; may be repeated",
      (file, files?: string[]) => [...(files ?? []), file],
    )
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
  const modules = [];
  // The sample drivers never wait for their own device, and following awaits slows every promise.
  const asyncContext = flags.driver && new AsyncLocalStorage<never>();
  for (const file of flags.driver ?? []) {
    const { loadUserDriver } = await import("./user-drivers.js");
    modules.push(...(await loadUserDriver(file)));
  }
  const loaded = loadDescription(argument, {
    encoding: flags.encoding,
    checks: descriptionChecks(modules),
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
      asyncContext,
      nvram: nvramFile(loaded),
      files: { ...files, read: (path) => diskOfExampleFile(loaded.file, path) ?? files.read(path) },
      host: await chosenHost(flags),
      ...options,
      beforeBoot(pc, kernel) {
        latest = kernel;
        if (firmware) installFirmwareReader(kernel, firmware);
        options.beforeBoot?.(pc, kernel);
      },
    },
  );
  // A closed pipe ends the process without disposing of the machine. After a crash, which has
  // status 2, the files stay as they were.
  process.once("exit", (status) => status !== 2 && saveMedia(machine));
  return machine;
}
