import type { Module } from "@plugbus/driver-core";
import { virtualRootModule } from "@plugbus/eisa-bus";
import type { MachineDescription } from "@plugbus/machine-description";
import { parseIdNames } from "@plugbus/pnp-format";
import { sampleDrivers } from "@plugbus/sample-drivers";

/** Which roots a board has is built into its kernel, as it is in Linux. */
export function eisaRoots({ eisa, eisaIds }: Pick<MachineDescription, "eisa" | "eisaIds">): Module {
  return virtualRootModule({ roots: eisa?.roots, names: eisaIds && parseIdNames(eisaIds.text) });
}

/** The sample drivers, except those that a user's driver of the same name replaces. */
export function samplesNotReplacedBy(own: readonly Module[]): Module[] {
  return sampleDrivers.filter((sample) => !own.some(({ name }) => name === sample.name));
}

/**
 * The user's drivers come first, so that they get a device that a sample driver would also take.
 */
export function driversToLoad({ drivers }: MachineDescription, own: readonly Module[]): Module[] {
  return [
    ...own,
    ...samplesNotReplacedBy(own).filter(({ name }) => drivers?.includes(name) ?? true),
  ];
}
