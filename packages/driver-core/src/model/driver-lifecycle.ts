import { SmallSet } from "../base/small-set.js";
import { nextState, type StateTable } from "../base/state-table.js";
import type { Binding } from "./binding.js";

type DriverState = "registering" | "registered" | "unregistering" | "unregistered";

const TRANSITIONS: StateTable<DriverState> = {
  registering: ["registered"],
  registered: ["unregistering"],
  unregistering: ["unregistered"],
  unregistered: [],
};

/**
 * The state machine of a driver. It needs no lock, since its bindings end under those of their devices.
 *
 * Invariants:
 * - It is listed on its bus, and probes start, exactly in `registering` and `registered`.
 * - It knows each binding from the start of the probe, so unregistering waits for probes too.
 * - Entering `registered` sends its `add` uevent, and entering `unregistered` its `remove` uevent.
 * - It enters `unregistered` when its last binding has gone, or earlier if a driver of the same name
 *   takes its place, so that the uevents of one path stay in order.
 */
export class DriverLifecycle {
  #state: DriverState = "registering";
  readonly #bindings = new SmallSet<Binding>();
  #errors: unknown[] | undefined;

  get state(): DriverState {
    return this.#state;
  }

  get acceptsDevices(): boolean {
    return this.#state === "registering" || this.#state === "registered";
  }

  /** Set from the start of unregistering: where the errors of its unbinds go, whoever runs them. */
  get teardownErrors(): unknown[] | undefined {
    return this.#errors;
  }

  get hasBindings(): boolean {
    return this.#bindings.size > 0;
  }

  /** Oldest first. */
  bindings(): Binding[] {
    return this.#bindings.toArray();
  }

  attach(binding: Binding): void {
    if (!this.acceptsDevices) throw new Error("kernel bug: a probe by a driver that has gone");
    this.#bindings.add(binding);
  }

  detach(binding: Binding): void {
    this.#bindings.delete(binding);
  }

  registered(): void {
    this.#state = nextState(TRANSITIONS, this.#state, "registered");
  }

  startUnregistering(errors: unknown[]): void {
    this.#state = nextState(TRANSITIONS, this.#state, "unregistering");
    this.#errors = errors;
  }

  unregistered(): void {
    this.#state = nextState(TRANSITIONS, this.#state, "unregistered");
  }
}
