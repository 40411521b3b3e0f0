import type { Completion } from "@plugbus/machine";
import type { Round } from "./isolation.js";
import { LiveMachine, type Action, type KernelState, type Setup } from "./live-machine.js";

export interface Booted {
  readonly state: KernelState;
  readonly rounds: readonly Round[];
}

let live: LiveMachine | undefined;

function running(): LiveMachine {
  if (!live) throw new Error("no machine is running");
  return live;
}

/** The jobs of a worker that holds a running machine. */
export const machineJobs = {
  async boot(setup: Setup): Promise<Booted> {
    live = undefined;
    live = await LiveMachine.boot(setup);
    return { state: live.state(), rounds: live.rounds };
  },
  act: (action: Action): Promise<KernelState> => running().act(action),
  complete: (line: string): Completion => running().complete(line),
};
