import { KernelError, toKernelError } from "@plugbus/driver-core";
import type { DeviceConfiguration, PnpDeviceSpec, Setting } from "@plugbus/pnp-core";
import {
  readAcpiOptions,
  readAcpiResources,
  readOptions,
  writeAcpiResources,
} from "@plugbus/pnp-format";
import type { DeviceOptions, Fault } from "@plugbus/pnp-format";
import type { FirmwareDevice } from "./firmware-device.js";

type Warn = (message: string) => void;

function report(device: FirmwareDevice, name: string, fault: Fault | undefined, warn: Warn): void {
  if (fault) warn(`${device.path}.${name}, byte ${fault.offset}: ${fault.message}`);
}

/** What a disabled device's _CRS says means nothing, so it is not read. */
function readConfiguration(
  device: FirmwareDevice,
  warn: Warn,
): DeviceConfiguration & { rewritable: boolean } {
  if (!device.status().enabled) return { active: false, settings: [], rewritable: true };
  const { resources, rewritable, fault } = readAcpiResources(device.template("_CRS"));
  report(device, "_CRS", fault, warn);
  return { active: true, settings: resources, rewritable };
}

function readPossible(device: FirmwareDevice, warn: Warn): DeviceOptions {
  const { options, fault } = readAcpiOptions(device.template("_PRS"));
  report(device, "_PRS", fault, warn);
  return options;
}

/** _SRS takes the descriptors of _CRS, in the same order, with new values in them. */
function setResources(device: FirmwareDevice, settings: readonly Setting[]): void {
  const shape = device.template("_CRS");
  const { resources: slots, rewritable } = readAcpiResources(shape);
  const free = { io: 0, mem: 0, irq: 0, dma: 0, bus: 0 };
  for (const { kind } of slots) free[kind]++;
  const extra = settings.find(({ kind, size }) => free[kind]-- <= 0 && size > 0);
  if (!rewritable || extra) {
    const lack = extra ? `has too few ${extra.kind} descriptors` : "cannot be rewritten";
    throw new KernelError("EIO", `${device.path}._CRS ${lack}`, { path: device.path });
  }
  device.evaluate("_SRS", writeAcpiResources(shape, settings));
  device.evaluate("_PS0");
}

function disable(device: FirmwareDevice): void {
  device.evaluate("_PS3");
  device.evaluate("_DIS");
}

/** How the PnP layer sees a device of the namespace; undefined if it is not for that layer. */
export function pnpDeviceOf(
  device: FirmwareDevice,
  number: number,
  warn: Warn,
): PnpDeviceSpec | undefined {
  if (!device.has("_CRS")) return undefined;
  const ids = device.pnpIds();
  if (ids.length === 0 || !device.status().present) return undefined;

  const failures: string[] = [];
  /** An object that fails costs only what it would have said. */
  function attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const { message } = toKernelError(error);
      warn(message);
      failures.push(message);
      return undefined;
    }
  }

  const unreadable = { active: true, settings: [], rewritable: false };
  const configuration = attempt(() => readConfiguration(device, warn)) ?? unreadable;
  const configurable = device.has("_SRS");
  const offersSettings = configurable && device.has("_PRS");
  const options = offersSettings ? attempt(() => readPossible(device, warn)) : undefined;
  const isWritable = configurable && device.has("_STA") && configuration.rewritable;
  // A device that is running at known settings can do without its options.
  const damage = configuration.settings.length === 0 ? failures[0] : undefined;
  const name = attempt(() => device.evaluate("_DDN"));
  return {
    number,
    ids,
    description: typeof name === "string" ? name : undefined,
    options: options ?? readOptions([]),
    configuration,
    configurable,
    damage,
    removable: device.has("_EJ0"),
    control: {
      get: () => readConfiguration(device, warn),
      set: isWritable ? (settings) => setResources(device, settings) : undefined,
      disable: device.has("_DIS") ? () => disable(device) : undefined,
    },
  };
}
