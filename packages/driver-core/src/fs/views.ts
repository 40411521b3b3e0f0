import type { Core } from "../core.js";
import type { ModuleInstance } from "../modules/module-instance.js";
import { attributeFile } from "./attributes.js";
import { directoryOf, directoryOver, type DirectoryNode, type FileNode } from "./nodes.js";
import { busDirectory, classesDirectory } from "./sys-buses.js";
import { devicesDirectory, linkTo } from "./sys-devices.js";

/** Mounts what the driver core itself shows. Nothing is computed until it is read. */
export function mountViews(core: Core): void {
  const { mounts, modules, numbers } = core;
  mounts.keep("dev");
  mounts.mount("/sys/bus", directoryOver(core.buses, busDirectory));
  mounts.mount("/sys/class", classesDirectory(core));
  mounts.mount("/sys/dev/char", directoryOver(numbers.devices, linkTo));
  mounts.mount("/sys/devices", devicesDirectory(core));
  mounts.mount("/sys/module", directoryOver(modules.loaded, moduleDirectory));
  mounts.mount(
    "/sys/kernel/debug/devices_deferred",
    linesFile(() =>
      core.deferred
        .list()
        .map(
          ({ device, driver, reason }) =>
            `${device.name}\t${reason && `${driver.name}: ${reason}`}`,
        ),
    ),
  );
  mounts.mount(
    "/proc/cmdline",
    linesFile(() => [core.commandLine.text]),
  );
  mounts.mount(
    "/proc/devices",
    linesFile(() => ["Character devices:", ...numbers.lines()]),
  );
  mounts.mount(
    "/proc/modules",
    linesFile(() => Array.from(modules.loaded.values(), moduleLine).reverse()),
  );
}

/** A read-only file with a newline after each line. */
export function linesFile(lines: () => readonly string[]): FileNode {
  return {
    read: () =>
      lines()
        .map((line) => `${line}\n`)
        .join(""),
  };
}

function moduleLine({ name, users }: ModuleInstance): string {
  const names = Array.from(users, (user) => `${user.name},`).join("");
  return `${name} 0 ${users.size} ${names || "-"} Live`;
}

function moduleDirectory(module: ModuleInstance): DirectoryNode {
  const parameters = module.types.map(([name, type]) => {
    const show = (): string => type.format(module.values[name]);
    const store = (_: unknown, text: string): void => module.set(name, type, text);
    return [name, attributeFile(type.writable ? { show, store } : { show }, module)] as const;
  });
  return directoryOf({
    holders: {
      entries: () =>
        Array.from(module.users, ({ name }) => [name, { target: `/sys/module/${name}` }]),
    },
    refcnt: linesFile(() => [String(module.users.size)]),
    parameters: parameters.length > 0 && { entries: () => parameters },
  });
}
