import { assertNoLeaks, snapshot } from "@plugbus/driver-core/testing";
import { bootMachine } from "../boot/boot-machine.js";
import type { Machine } from "../boot/machine.js";
import { loadedModules, machineFacts, unloadAllBut } from "./leaks.js";
import { bootWithoutDrivers, readSetup, type DriverSource, type TestOptions } from "./setup.js";

export interface TestMachine extends Machine {
  /**
   * Unloads the drivers, and throws if anything is left that the same machine would not have had
   * without them: a device, node, claim, timer or binding, or a PnP device that is switched on.
   */
  assertNoLeaks(): Promise<void>;
}

/**
 * Boots the machine that `description` gives as YAML or JSON, with your driver. Of the sample
 * drivers it loads only those under `drivers:`.
 */
export async function bootTestMachine(
  description: string,
  driver: DriverSource = [],
  options: TestOptions = {},
): Promise<TestMachine> {
  const setup = await readSetup(description, driver, options);
  const factsOf = (each: Machine): string[] => [
    ...snapshot(each.kernel),
    ...machineFacts(each, setup),
  ];

  // Cards that come and go are no leak, so the machine without drivers goes through the same.
  const history: ((each: Machine) => Promise<void>)[] = [];
  async function bootBare(): Promise<{ modules: string[]; facts: string[] }> {
    await using bare = await bootWithoutDrivers(setup);
    for (const step of history) await step(bare);
    return { modules: loadedModules(bare.kernel), facts: factsOf(bare) };
  }
  // There is only one of a given host, so it must be seen before a driver has touched it.
  const untouched = typeof setup.host === "object" ? await bootBare() : undefined;
  const machine = await bootMachine(setup.description, setup);

  async function record(step: (each: Machine) => Promise<void>): Promise<void> {
    await step(machine);
    history.push(step);
  }

  return {
    ...machine,
    get kernel() {
      return machine.kernel;
    },
    plug: (label) => record((each) => each.plug(label)),
    unplug: (label) => record((each) => each.unplug(label)),
    reboot: () => record((each) => each.reboot()),
    async assertNoLeaks() {
      const bare = untouched ?? (await bootBare());
      await unloadAllBut(machine.kernel, bare.modules);
      assertNoLeaks(bare.facts, factsOf(machine));
    },
  };
}
