import { assertNoLeaks, snapshot } from "@plugbus/driver-core/testing";
import type { Hint } from "@plugbus/virtual-pc";
import { bootMachine } from "../boot/boot-machine.js";
import type { Machine } from "../boot/machine.js";
import { showCrashes, showHint, watchHints } from "./hints.js";
import { loadedModules, machineFacts, unloadAllBut } from "./leaks.js";
import { bootWithoutDrivers, readSetup, type DriverSource, type TestOptions } from "./setup.js";

export interface TestMachine extends Machine {
  /**
   * Unloads the drivers, and throws if anything is left that the same machine would not have had
   * without them: a device, node, claim, timer or binding, or a PnP device that is switched on.
   */
  assertNoLeaks(): Promise<void>;
  /** The mistakes that the hardware has noticed so far, and that a real PC would suffer in silence. */
  hints(): Hint[];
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

  // Plugging and unplugging cards is no leak, so the same steps are replayed on the baseline
  // machine, which has no drivers.
  const history: ((each: Machine) => Promise<void>)[] = [];
  async function bootBaseline(): Promise<{ modules: string[]; facts: string[] }> {
    await using bare = await bootWithoutDrivers(setup);
    for (const step of history) await step(bare);
    return { modules: loadedModules(bare.kernel), facts: factsOf(bare) };
  }
  // A host object cannot be opened a second time, so its baseline is taken before any driver has
  // touched it.
  const untouched = typeof setup.host === "object" ? await bootBaseline() : undefined;
  let boots = 0;
  const hints: Hint[] = [];
  const report = typeof options.hints === "function" ? options.hints : showHint;
  const machine = await bootMachine(setup.description, {
    ...setup,
    hints: options.hints !== false,
    beforeBoot(pc, kernel) {
      showCrashes(kernel);
      // A reboot brings a new kernel, but the same PC.
      if (boots++ > 0) return;
      watchHints(pc, (hint) => {
        hints.push(hint);
        report(hint);
      });
    },
  });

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
    hints() {
      machine.pc.checkInterrupts();
      return [...hints];
    },
    async assertNoLeaks() {
      machine.pc.checkInterrupts();
      const bare = untouched ?? (await bootBaseline());
      await unloadAllBut(machine.kernel, bare.modules);
      assertNoLeaks(bare.facts, factsOf(machine));
    },
  };
}
