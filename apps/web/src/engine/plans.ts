import { planMachine, type Plan } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";

export interface Plans {
  /** What `plugbus plan` gives. It may ask for jumpers and firmware settings to be changed. */
  readonly best: Plan;
  /** The best with those as they are now, which is the machine that boots. */
  readonly present: Plan;
  readonly firstFit: Plan;
}

export function makePlans(description: MachineDescription): Plans {
  return {
    best: planMachine(description),
    present: planMachine(description, { moves: false }),
    firstFit: planMachine(description, { moves: false, allocator: "first-fit" }),
  };
}
