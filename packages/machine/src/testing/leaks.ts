import type { Kernel } from "@plugbus/driver-core";
import { pnpLayer } from "@plugbus/pnp-core";
import type { Machine } from "../boot/machine.js";
import type { TestOptions } from "./setup.js";

/** What a driver can leave behind on a PC, beyond what the driver core knows of. */
export function machineFacts(machine: Machine, { observe }: TestOptions): string[] {
  const active = machine.kernel.find(pnpLayer)?.devices.filter((device) => device.active) ?? [];
  return [...active.map(({ name }) => `${name} switched on`), ...(observe?.(machine) ?? [])];
}

export function loadedModules(kernel: Kernel): string[] {
  return kernel.modules.list().flatMap(({ name, loaded }) => (loaded ? [name] : []));
}

/** Unloads every other module, each before those that it depends on. */
export async function unloadAllBut(kernel: Kernel, kept: readonly string[]): Promise<void> {
  for (;;) {
    const next = kernel.modules
      .list()
      .findLast(
        ({ name, loaded, usedBy }) => loaded && usedBy.length === 0 && !kept.includes(name),
      );
    if (!next) break;
    await kernel.modules.unload(next.name);
  }
  await kernel.settle();
}
