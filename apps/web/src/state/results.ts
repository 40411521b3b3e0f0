// What the workers make of the last good machine.
import type { Completion } from "@plugbus/machine";
import { computed, signal } from "@preact/signals";
import { Background } from "../engine/background.js";
import type { Round } from "../engine/isolation.js";
import type { Action, KernelState } from "../engine/live-machine.js";
import type { Plans } from "../engine/plans.js";
import { messageOf } from "../words.js";
import { complain } from "./notices.js";
import { good, type GoodMachine } from "./work.js";

/** The latest result stays on show while the next is worked out, so it names its own machine. */
type Outcome<T> = { readonly machine: GoodMachine } & (
  | { readonly value: T; readonly error?: undefined }
  | { readonly value?: undefined; readonly error: string }
);

const planner = new Background();
const runner = new Background();

export const planned = signal<Outcome<Plans> | null>(null);
export const booted = signal<Outcome<{ state: KernelState; rounds: readonly Round[] }> | null>(
  null,
);
export const isPlanning = computed(() => planned.value?.machine !== (good.value ?? undefined));
export const isBooting = computed(() => booted.value?.machine !== (good.value ?? undefined));
/** How many actions the running machine has not answered yet. */
export const pendingActions = signal(0);

function outcomeOf<T>(machine: GoodMachine, job: Promise<T>): Promise<Outcome<T>> {
  return job.then(
    (value) => ({ machine, value }),
    (error: unknown) => ({ machine, error: messageOf(error) }),
  );
}

export function boot(machine: GoodMachine): void {
  runner.abandon();
  pendingActions.value = 0;
  void outcomeOf(machine, runner.run("boot", machine.description)).then((outcome) => {
    booted.value = outcome;
  });
}

function plan(machine: GoodMachine): void {
  planner.abandon();
  void outcomeOf(machine, planner.run("plan", machine.description)).then((outcome) => {
    planned.value = outcome;
  });
}

export function runEachChange(): void {
  good.subscribe((machine) => {
    if (!machine) return;
    plan(machine);
    boot(machine);
  });
}

/** Gives the reason if the action failed. */
export async function act(action: Action): Promise<string | null> {
  pendingActions.value++;
  try {
    const state = await runner.run("act", action);
    const outcome = booted.value;
    if (outcome?.value) booted.value = { ...outcome, value: { ...outcome.value, state } };
    return state.failure;
  } catch (error) {
    complain("The machine did not answer", messageOf(error));
    return null;
  } finally {
    pendingActions.value--;
  }
}

export function complete(line: string): Promise<Completion> {
  return runner.run("complete", line);
}
