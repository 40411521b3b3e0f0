import { wait, type Steps } from "../async/steps.js";
import { Turns } from "../async/turns.js";
import type { Binding } from "../binding/binding.js";
import type { Core } from "../core.js";
import { KernelError, toKernelError } from "../errors.js";
import { dependencyOrder } from "../links/graph.js";
import type { CallbackName } from "../model/driver.js";

export type PowerState = "running" | "suspending" | "suspended" | "resuming" | "off";

/** Each phase covers all devices before the next starts. Only the first goes suppliers first. */
const PHASES = [
  { enter: "prepare", leave: "complete" },
  { enter: "suspend", leave: "resume" },
  { enter: "suspendLate", leave: "resumeEarly" },
  { enter: "suspendNoirq", leave: "resumeNoirq" },
] as const;

export class Power {
  state: PowerState = "running";
  readonly #core: Core;
  readonly #turns = new Turns();
  /** The calls that undo what has been done so far. Resume and rollback both run it backwards. */
  readonly #undo: { binding: Binding; callback: CallbackName }[] = [];

  constructor(core: Core) {
    this.#core = core;
  }

  get blocksProbing(): boolean {
    return this.state !== "running";
  }

  suspend(): Steps {
    return this.#inTurn(this.#suspend());
  }

  resume(): Steps {
    return this.#inTurn(this.#resume());
  }

  shutdown(): Steps {
    return this.#inTurn(this.#shutdown());
  }

  /** Ends probing for good, without telling the drivers. */
  *halt(): Steps {
    yield* wait(this.#turns.take());
    this.state = "off";
    this.#undo.length = 0;
    this.#turns.end();
  }

  *#inTurn(steps: Steps): Steps {
    yield* wait(this.#turns.take());
    try {
      yield* steps;
    } finally {
      this.#turns.end();
    }
  }

  *#suspend(): Steps {
    if (this.state !== "running") throw new KernelError("EBUSY", `the system is ${this.state}`);
    this.state = "suspending";
    const forward = yield* this.#quiesce();
    for (const { enter, leave } of PHASES) {
      for (const binding of enter === "prepare" ? forward : forward.toReversed()) {
        const error = yield* call(binding, enter);
        if (error) {
          yield* this.#resume();
          const message = `${enter} of ${binding.name} failed: ${error.message}`;
          throw new KernelError(error.code, message, { device: binding.name }, { cause: error });
        }
        if (binding.has(leave)) this.#undo.push({ binding, callback: leave });
      }
    }
    this.state = "suspended";
  }

  *#resume(): Steps {
    if (this.state === "running") return;
    if (this.state === "off") throw new KernelError("EINVAL", "the system is off");
    this.state = "resuming";
    for (const { binding, callback } of this.#undo.splice(0).reverse())
      yield* call(binding, callback);
    this.state = "running";
    this.#core.deferred.probingUnblocked();
  }

  *#shutdown(): Steps {
    if (this.state === "off") return;
    yield* this.#resume();
    this.state = "off";
    for (const binding of (yield* this.#quiesce()).reverse()) yield* call(binding, "shutdown");
  }

  /** Waits for the probes in flight, and gives the bindings with suppliers and parents first. */
  *#quiesce(): Steps<Binding[]> {
    for (const { turns } of [...this.#core.devices()]) {
      if (!turns.busy) continue;
      yield* wait(turns.take());
      turns.end();
    }
    return dependencyOrder(this.#core.devices()).flatMap(({ binding }) => binding ?? []);
  }
}

/** Skips a device that has been unbound meanwhile. A failure is logged and returned. */
function* call(binding: Binding, callback: CallbackName): Steps<KernelError | undefined> {
  if (!binding.has(callback)) return undefined;
  const { device } = binding;
  yield* wait(device.turns.take());
  try {
    if (device.binding === binding) yield* wait(binding.call(callback));
    return undefined;
  } catch (error) {
    binding.fail(callback, error, []);
    return toKernelError(error);
  } finally {
    device.turns.end();
  }
}
