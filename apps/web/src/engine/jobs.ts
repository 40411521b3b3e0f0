import { repairImage } from "@plugbus/card-image";
import type { Completion } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import type { Round } from "./isolation.js";
import { LiveMachine, type Action, type KernelState } from "./live-machine.js";
import { makePlans } from "./plans.js";

let live: LiveMachine | undefined;

function running(): LiveMachine {
  if (!live) throw new Error("no machine is running");
  return live;
}

/** What a worker can be asked to do. */
export const jobs = {
  plan: makePlans,
  repair: repairImage,
  async boot(
    description: MachineDescription,
  ): Promise<{ state: KernelState; rounds: readonly Round[] }> {
    live = undefined;
    live = await LiveMachine.boot(description);
    return { state: live.state(), rounds: live.rounds };
  },
  act: (action: Action): Promise<KernelState> => running().act(action),
  complete: (line: string): Completion => running().complete(line),
};

export type Jobs = typeof jobs;

export interface Request {
  readonly id: number;
  readonly job: keyof Jobs;
  readonly input: unknown;
}

export type Reply = { readonly id: number } & ({ result: unknown } | { error: string });
