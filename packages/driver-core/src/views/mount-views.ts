import type { DeviceNumbers } from "../character/numbers.js";
import type { Model } from "../model/model.js";
import type { KernelCommandLine } from "../modules/command-line.js";
import type { ModuleLifecycle } from "../modules/module-lifecycle.js";
import type { Deferral } from "../operations/deferred.js";
import type { MountTree } from "../vfs/mounts.js";
import { directoryOf, directoryOver, linesFile, type DirectoryNode } from "../vfs/nodes.js";
import { attributeFile } from "./attribute-files.js";
import { busDirectory, classesDirectory } from "./sys-buses.js";
import { devicesDirectory, linkTo } from "./sys-devices.js";

/** What /sys and /proc show. */
export interface ViewSources {
  readonly model: Model;
  readonly modules: ReadonlyMap<string, ModuleLifecycle>;
  readonly numbers: Pick<DeviceNumbers, "devices" | "lines">;
  readonly commandLine: KernelCommandLine;
  readonly deferrals: () => readonly Deferral[];
}

/** Mounts what the driver core itself shows. Nothing is computed until it is read. */
export function mountViews(mounts: MountTree, sources: ViewSources): void {
  const { model, modules, numbers, commandLine, deferrals } = sources;
  const views = {
    "/sys/bus": directoryOver(model.buses, busDirectory),
    "/sys/class": classesDirectory(model),
    "/sys/dev/char": directoryOver(numbers.devices, linkTo),
    "/sys/devices": devicesDirectory(model),
    "/sys/module": directoryOver(modules, moduleDirectory),
    "/sys/kernel/debug/devices_deferred": linesFile(() => deferrals().map(deferralLine)),
    "/proc/cmdline": linesFile(() => [commandLine.text]),
    "/proc/devices": linesFile(() => ["Character devices:", ...numbers.lines()]),
    "/proc/modules": linesFile(() => Array.from(modules.values(), moduleLine).reverse()),
  };
  mounts.addPermanentDirectory("dev");
  for (const [path, node] of Object.entries(views)) mounts.mount(path, node);
}

function deferralLine({ device, driver, reason }: Deferral): string {
  return `${device.name}\t${reason && `${driver.name}: ${reason}`}`;
}

function moduleLine({ name, users, state }: ModuleLifecycle): string {
  const names = users.map((user) => `${user.name},`).join("");
  const status = state === "live" ? "Live" : state === "loading" ? "Loading" : "Unloading";
  return `${name} 0 ${users.length} ${names || "-"} ${status}`;
}

function moduleDirectory({ instance, users }: ModuleLifecycle): DirectoryNode {
  const parameters = instance?.parameterTypes.map(([name, type]) => {
    const show = (): string => type.format(instance.values[name]);
    const store = (_: unknown, text: string): void => instance.setParameter(name, type, text);
    return [name, attributeFile(type.writable ? { show, store } : { show }, undefined)] as const;
  });
  return directoryOf({
    holders: { entries: () => users.map(({ name }) => [name, { target: `/sys/module/${name}` }]) },
    refcnt: linesFile(() => [String(users.length)]),
    parameters: parameters && parameters.length > 0 && { entries: () => parameters },
  });
}
