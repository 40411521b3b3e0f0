// What the workers make of the last good machine.
import type { Completion } from "@plugbus/machine";
import { computed, signal } from "@preact/signals";
import { engineWorker, type Background } from "../engine/background.js";
import type { Action } from "../engine/live-machine.js";
import type { Booted } from "../engine/machine-jobs.js";
import type { Plans } from "../engine/plans.js";
import type { CompiledCode, SandboxJobs } from "../lab/sandbox/jobs.js";
import { inputFiles } from "../project/files.js";
import { messageOf } from "../words.js";
import { disks, hear, lastSound } from "./media.js";
import { complain } from "./notices.js";
import { good, identity, type GoodMachine } from "./work.js";

/** The latest result stays on show while the next is worked out, so it names its own machine. */
type Outcome<T> = { readonly machine: GoodMachine } & (
  | { readonly value: T; readonly error?: undefined }
  | { readonly value?: undefined; readonly error: string }
);

/** The user's code as it was when Run was last pressed. */
export interface RunningCode {
  readonly compiled: CompiledCode;
  readonly createSandbox: () => Background<SandboxJobs>;
}

const planner = engineWorker();
const runner = engineWorker();
/** Holds the running machine in place of `runner` while that has the user's code in it. */
let sandbox: Background<SandboxJobs> | undefined;
const bootAttempt = signal<GoodMachine | null>(null);

export const runningCode = signal<RunningCode | null>(null);
export const planned = signal<Outcome<Plans> | null>(null);
export const booted = signal<Outcome<Booted> | null>(null);
export const isPlanning = computed(() => planned.value?.machine !== (good.value ?? undefined));
export const isBooting = computed(() => booted.value?.machine !== (bootAttempt.value ?? undefined));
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
  sandbox?.terminate();
  pendingActions.value = 0;
  lastSound.value = [];
  const code = runningCode.value;
  sandbox = code?.createSandbox();
  const { project, description } = machine;
  const files = new Map(inputFiles(project));
  const job =
    code && sandbox
      ? sandbox.run("boot", { project, code: code.compiled, disks: disks.value })
      : runner.run("boot", { description, files, disks: disks.value });
  // A new object, so that a second boot of the same machine counts as booting.
  const attempt = (bootAttempt.value = { ...machine });
  void outcomeOf(attempt, job).then((outcome) => {
    booted.value = outcome;
    hear(outcome.value?.state.sound ?? []);
  });
}

/** Boots the machine again, with this code in a sandbox or with none. */
export function bootWith(code: RunningCode | null): void {
  runningCode.value = code;
  if (good.value) boot(good.value);
}

function plan(machine: GoodMachine): void {
  planner.abandon();
  void outcomeOf(machine, planner.run("plan", machine.description)).then((outcome) => {
    planned.value = outcome;
  });
}

export function runEachChange(): void {
  // Code that was run for one machine must not follow to the next.
  identity.subscribe(() => runningCode.value && bootWith(null));
  disks.subscribe(() => bootAttempt.value && good.value && boot(good.value));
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
    const state = await (sandbox ? sandbox.run("act", action) : runner.run("act", action));
    hear(state.sound);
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
  return sandbox ? sandbox.run("complete", line) : runner.run("complete", line);
}
