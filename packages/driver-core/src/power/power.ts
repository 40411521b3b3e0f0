import { synchronous } from "../base/callbacks.js";
import { KernelError, messageOf, toKernelError } from "../base/errors.js";
import { checkName } from "../base/names.js";
import { undoneBy, type Registration } from "../base/registration.js";
import { wait, type Steps } from "../base/steps.js";
import type { Binding } from "../model/binding.js";
import type { CallbackName, SuspendTarget } from "../model/driver.js";
import { bindingOrder } from "../model/graph.js";
import type { Model } from "../model/model.js";
import type { Call } from "../scheduling/calls.js";
import { TransitionLock } from "../scheduling/transition-lock.js";

export type PowerState = "running" | "suspending" | "suspended" | "resuming" | "off";

/**
 * Power callbacks for hardware that every driver relies on, such as an interrupt controller, like
 * Linux's `syscore_ops`. They run while no device is active, and must be synchronous.
 */
export interface Syscore {
  readonly name: string;
  suspend?(target: SuspendTarget): void;
  resume?(): void;
  shutdown?(): void;
}

interface Probing {
  blockProbing(): void;
  allowProbing(): void;
}

const TARGETS: readonly SuspendTarget[] = ["freeze", "standby", "mem", "disk"];

/** Each phase covers all devices before the next starts. Only the first goes suppliers first. */
const PHASES = [
  { enter: "prepare", leave: "complete" },
  { enter: "suspend", leave: "resume" },
  { enter: "suspendLate", leave: "resumeEarly" },
  { enter: "suspendNoirq", leave: "resumeNoirq" },
] as const;

/** Suspend, resume and shutdown of the whole system. Requests run one at a time, in order. */
export class Power {
  readonly #model: Model;
  readonly #probing: Probing;
  readonly #lock = new TransitionLock();
  readonly #syscores = new Set<{ readonly syscore: Syscore }>();
  /** What undoes each step taken so far. Resume and rollback both run it backwards. */
  readonly #undo: (() => Steps<unknown> | undefined)[] = [];
  #state: PowerState = "running";

  constructor(model: Model, probing: Probing) {
    this.#model = model;
    this.#probing = probing;
  }

  get state(): PowerState {
    return this.#state;
  }

  addSyscore(syscore: Syscore): Registration {
    checkName("syscore", syscore.name);
    const entry = { syscore };
    this.#syscores.add(entry);
    return undoneBy(() => this.#syscores.delete(entry));
  }

  suspend(target: SuspendTarget): Steps {
    if (!TARGETS.includes(target)) {
      const message = `cannot suspend to ${target}; the states are ${TARGETS.join(", ")}`;
      throw new KernelError("EINVAL", message, { target });
    }
    return this.#locked(this.#suspend(target, this.#model.runtime.calls.current));
  }

  resume(): Steps {
    return this.#locked(this.#resume());
  }

  shutdown(): Steps {
    return this.#locked(this.#shutdown());
  }

  /** Ends probing for good, without telling the drivers. */
  *halt(): Steps {
    yield* wait(this.#model.runtime.scheduler.lock(this.#lock));
    this.#leaveRunning("off");
    this.#undo.length = 0;
    this.#lock.unlock();
  }

  *#locked(steps: Steps): Steps {
    yield* wait(this.#model.runtime.scheduler.lock(this.#lock));
    try {
      yield* steps;
    } finally {
      this.#lock.unlock();
    }
  }

  #leaveRunning(state: PowerState): void {
    if (this.#state === "running") this.#probing.blockProbing();
    this.#state = state;
  }

  *#suspend(target: SuspendTarget, requester: Call | undefined): Steps {
    if (this.#state !== "running") throw new KernelError("EBUSY", `the system is ${this.#state}`);
    this.#leaveRunning("suspending");
    try {
      yield* this.#suspendDevices(target, requester);
      this.#suspendSyscores(target);
    } catch (error) {
      yield* this.#resume();
      throw error;
    }
    this.#state = "suspended";
  }

  *#suspendDevices(target: SuspendTarget, requester: Call | undefined): Steps {
    const suppliersFirst = yield* this.#settledBindings();
    for (const { enter, leave } of PHASES) {
      for (const binding of enter === "prepare" ? suppliersFirst : suppliersFirst.toReversed()) {
        if (enter === "suspend") {
          this.#undo.push(() => {
            binding.resumeFiles();
            return undefined;
          });
          yield binding.suspendFiles(requester);
        }
        const error = yield* callDriver(binding, enter, target);
        if (error) throw stepFailed(enter, binding.name, error, { device: binding.name });
        if (binding.has(leave)) this.#undo.push(() => callDriver(binding, leave));
      }
    }
  }

  #suspendSyscores(target: SuspendTarget): void {
    for (const entry of [...this.#syscores].reverse()) {
      const error = this.#callSyscore(entry, "suspend", target);
      if (error) throw stepFailed("suspend", entry.syscore.name, error, {});
      this.#undo.push(() => void this.#callSyscore(entry, "resume", target));
    }
  }

  *#resume(): Steps {
    if (this.#state === "running") return;
    if (this.#state === "off") throw new KernelError("EINVAL", "the system is off");
    this.#state = "resuming";
    for (const undo of this.#undo.splice(0).reverse()) {
      const steps = undo();
      if (steps) yield steps;
    }
    this.#state = "running";
    this.#probing.allowProbing();
  }

  *#shutdown(): Steps {
    if (this.#state === "off") return;
    yield* this.#resume();
    this.#leaveRunning("off");
    const consumersFirst = (yield* this.#settledBindings()).reverse();
    for (const binding of consumersFirst) yield callDriver(binding, "shutdown");
    for (const entry of [...this.#syscores].reverse()) this.#callSyscore(entry, "shutdown");
  }

  /** Waits for the transitions in progress, and gives the bindings with suppliers and parents first. */
  *#settledBindings(): Steps<Binding[]> {
    for (const { lifecycle } of [...this.#model.devices()]) {
      if (!lifecycle.locked) continue;
      yield* wait(this.#model.runtime.scheduler.lock(lifecycle));
      lifecycle.unlock();
    }
    return bindingOrder(this.#model.devices());
  }

  /** Skips a syscore that has been disposed meanwhile. A failure is logged and returned. */
  #callSyscore(
    entry: { readonly syscore: Syscore },
    step: "suspend" | "resume" | "shutdown",
    target: SuspendTarget = "mem",
  ): KernelError | undefined {
    const { syscore } = entry;
    if (!this.#syscores.has(entry)) return undefined;
    try {
      const run = (): unknown =>
        step === "suspend" ? syscore.suspend?.(target) : syscore[step]?.();
      synchronous(run(), `the ${step} of a syscore`);
      return undefined;
    } catch (error) {
      const message = `${syscore.name}: ${step} failed: ${messageOf(error)}`;
      this.#model.runtime.log.error(message, { cause: error });
      return toKernelError(error);
    }
  }
}

/** Skips a device that has been unbound meanwhile. A failure is logged and returned. */
function* callDriver(
  binding: Binding,
  callback: CallbackName,
  target?: SuspendTarget,
): Steps<KernelError | undefined> {
  if (!binding.has(callback)) return undefined;
  const { lifecycle } = binding.device;
  yield* wait(binding.runtime.scheduler.lock(lifecycle));
  try {
    if (lifecycle.binding === binding) yield* wait(binding.call(callback, target));
    return undefined;
  } catch (error) {
    binding.report(callback, error);
    return toKernelError(error);
  } finally {
    lifecycle.unlock();
  }
}

function stepFailed(
  step: string,
  name: string,
  error: KernelError,
  evidence: KernelError["evidence"],
): KernelError {
  const message = `${step} of ${name} failed: ${error.message}`;
  return new KernelError(error.code, message, evidence, { cause: error });
}
