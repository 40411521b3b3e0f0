import type { MaybePromise, Module } from "@plugbus/driver-core";
import { readDescription, type MachineDescription } from "@plugbus/machine-description";
import type { Hint, VirtualPcOptions } from "@plugbus/virtual-pc";
import { bootMachine } from "../boot/boot-machine.js";
import { descriptionChecks } from "../boot/checks.js";
import type { HostSource } from "../boot/hardware.js";
import type { Machine } from "../boot/machine.js";
import { driverApi, type DriverApi } from "../driver-api.js";

type Drivers = Module | readonly Module[];

/** Modules, or the default export of a file that `plugbus boot --driver` takes. */
export type DriverSource = Drivers | ((api: DriverApi) => MaybePromise<Drivers>);

export interface TestOptions {
  /** Gives the bytes of a file that the description names, such as a `rom:`. */
  readonly readFile?: ((path: string) => Uint8Array) | undefined;
  /** Chip models of your own. */
  readonly chips?: VirtualPcOptions["chips"];
  /** Where the hardware's hints go: by default to the console. False turns them off. */
  readonly hints?: boolean | ((hint: Hint) => void) | undefined;
  /** Disk images, and where recordings go. */
  readonly files?: VirtualPcOptions["files"];
  /** The hardware, in place of a virtual PC: a `Host`, or a function such as `openQemu`. */
  readonly host?: HostSource | undefined;
  /** More facts, one a line, such as "the motor is on". One that the drivers leave behind is a leak. */
  readonly observe?: ((machine: Machine) => readonly string[]) | undefined;
}

/** What a test boots. */
export interface Setup extends TestOptions {
  readonly description: MachineDescription;
  readonly modules: readonly Module[];
}

/** Of the sample drivers, a test loads only those that its description names. */
export async function readSetup(
  text: string,
  source: DriverSource,
  options: TestOptions,
): Promise<Setup> {
  const modules = [typeof source === "function" ? await source(driverApi()) : source].flat();
  const description = readDescription(text, {
    readFile: options.readFile,
    checks: descriptionChecks(modules, options.chips),
  });
  return {
    ...options,
    modules,
    description: { ...description, drivers: description.drivers ?? [] },
  };
}

export function bootWithoutDrivers({ description, chips, files, host }: Setup): Promise<Machine> {
  return bootMachine({ ...description, drivers: [] }, { chips, files, host });
}
