import {
  KernelError,
  runSteps,
  toKernelError,
  wait,
  type Bus,
  type Driver,
  type Kernel,
  type Steps,
  type SuspendTarget,
} from "@plugbus/driver-core";
import { runCommand } from "../control/run-command.js";
import { recordOf, type DeviceRecord } from "../devices/device-record.js";
import type { PnpDevice } from "../devices/types.js";
import { formatOptions } from "../text/options.js";
import { formatResources } from "../text/settings.js";
import { BoundPnpDevice } from "./bound-device.js";

/** What the bus does to a device around a driver's binding. */
export interface ResourceFlags {
  /** Neither activate the device before `probe` nor disable it after `remove`. */
  readonly doNotChange?: boolean | undefined;
  /** Disable the device before `probe`. It implies `doNotChange`. */
  readonly disable?: boolean | undefined;
}

/** The form in which both device drivers and card drivers sit on the bus. */
export interface BusDriver extends Driver<BoundPnpDevice>, ResourceFlags {
  matches(device: PnpDevice): boolean;
}

export type PnpBus = Bus<PnpDevice, BusDriver>;

export function addPnpBus(kernel: Kernel): PnpBus {
  /** Devices that are switched off for suspend, and still count as active. */
  const asleep = new WeakSet<DeviceRecord>();

  function sleep(device: DeviceRecord): void {
    const { disable, write } = device.capabilities;
    // One that could not be set again stays on.
    if (device.active && disable && write) {
      device.hardware.run("disable");
      asleep.add(device);
    }
    device.hardware.run("suspend");
  }

  function wake(device: DeviceRecord): void {
    asleep.delete(device);
    device.hardware.run("resume");
    if (device.active && device.capabilities.write) {
      device.hardware.set(device.configurator.assignment);
    }
  }

  function* suspend(
    bound: BoundPnpDevice,
    driver: BusDriver,
    state: unknown,
    target?: SuspendTarget,
  ): Steps {
    const device = recordOf(bound.data);
    yield* wait(driver.suspend?.(bound, state, target));
    try {
      sleep(device);
    } catch (error) {
      // The kernel resumes only the devices whose suspend succeeded.
      if (asleep.has(device)) wake(device);
      yield* wait(driver.resume?.(bound, state));
      throw error;
    }
  }

  return kernel.addBus<PnpDevice, BusDriver, BoundPnpDevice>({
    name: "pnp",
    context: BoundPnpDevice,
    deviceAttributes: {
      id: { show: ({ data }) => data.ids.join("\n") },
      name: { show: ({ data }) => data.description },
      options: { show: ({ data }) => formatOptions(data.options) },
      resources: {
        show: ({ data }) => formatResources(data.active, data.settings),
        store: ({ data }, text) => runCommand(recordOf(data), text),
      },
    },
    match: ({ data }, driver) => driver.matches(data),
    probe: (bound, driver) => runSteps(probe(bound, driver)),
    remove(bound, driver, state) {
      const device = recordOf(bound.data);
      try {
        if (asleep.has(device) && !device.hardware.gone) wake(device);
      } catch (error) {
        // The driver must be told to let go all the same.
        device.log.error(toKernelError(error).message);
      }
      return driver.remove?.(bound, state);
    },
    suspend: (bound, driver, state, target) => runSteps(suspend(bound, driver, state, target)),
    resume(bound, driver, state) {
      wake(recordOf(bound.data));
      return driver.resume?.(bound, state);
    },
  });
}

function* probe(bound: BoundPnpDevice, driver: BusDriver): Steps<unknown> {
  const device = recordOf(bound.data);
  const { name, claimant, configurator } = device;
  if (claimant !== undefined) {
    throw new KernelError("EBUSY", `in use by ${claimant}`, { device: name, holder: claimant });
  }
  if (device.wishes.skip) throw new KernelError("ENODEV", "skipped, as asked", { device: name });
  if (driver.disable) configurator.disable();
  if (driver.disable === true || driver.doNotChange) return yield* wait(driver.probe?.(bound));

  // A failed probe leaves the device as it found it.
  let disableAtRelease = !device.active;
  // Taken first and so released last, when the driver's windows and handlers have gone.
  bound.onRelease(() => {
    try {
      if (disableAtRelease && device.capabilities.disable) configurator.disable();
    } catch (error) {
      // The driver has gone all the same, and the device runs on.
      device.log.error(toKernelError(error).message);
    }
  }, "the activation");
  device.activate();
  const state = yield* wait(driver.probe?.(bound));
  disableAtRelease = true;
  return state;
}
