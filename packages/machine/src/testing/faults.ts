import { errorCode, type Kernel, type Module } from "@plugbus/driver-core";
import { failEachAcquisition as failEachInKernel } from "@plugbus/driver-core/testing";
import type { Machine } from "../boot/machine.js";
import { driversToLoad } from "../boot/modules.js";
import { loadedModules, machineFacts, unloadAllBut } from "./leaks.js";
import { bootWithoutDrivers, readSetup, type DriverSource, type TestOptions } from "./setup.js";

/**
 * Boots a fresh machine once for each thing that your driver's probes acquire, makes that one
 * acquisition fail, unloads the driver, and throws if anything is left behind. The sample drivers
 * under `drivers:` are tested with it. Gives the labels of the acquisitions, in order.
 *
 * It also throws if no device binds when nothing fails, since such a run proves nothing.
 */
export async function failEachAcquisition(
  description: string,
  driver: DriverSource = [],
  options: TestOptions = {},
): Promise<string[]> {
  const setup = await readSetup(description, driver, options);
  const drivers = driversToLoad(setup.description, setup.modules);
  let machine: Machine;
  /** Another host may hold a process until its machine is disposed of. */
  let dispose = (): PromiseLike<void> => Promise.resolve();
  let builtIn: string[];
  /** How the latest run ended. The last is the one with no failure. */
  let outcome = { hasBound: false, problems: [] as string[] };

  const labels = await failEachInKernel({
    async setUp() {
      await dispose();
      machine = await bootWithoutDrivers(setup);
      if (setup.host) dispose = () => machine[Symbol.asyncDispose]();
      builtIn = loadedModules(machine.kernel);
      return machine.kernel;
    },
    start: (kernel) => loadAll(kernel, drivers),
    stop(kernel) {
      const devices = machine.devices();
      outcome = {
        hasBound: devices.some((device) => device.driver !== null),
        problems: devices.flatMap(({ name, problem }) => (problem ? [`${name}: ${problem}`] : [])),
      };
      return unloadAllBut(kernel, builtIn);
    },
    observe: () => machineFacts(machine, setup),
  }).finally(() => dispose());

  if (outcome.hasBound) return labels;
  const message = "no device was bound, even with no acquisition failing";
  throw new Error([message, ...outcome.problems].join("\n  "));
}

/** As at boot, a module that finds no hardware is passed over. */
async function loadAll(kernel: Kernel, drivers: readonly Module[]): Promise<void> {
  kernel.modules.add(...drivers);
  for (const driver of drivers) {
    try {
      await kernel.modules.load(driver);
    } catch (error) {
      if (errorCode(error) !== "ENODEV") throw error;
    }
  }
}
