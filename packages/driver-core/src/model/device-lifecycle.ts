import type { KernelError } from "../base/errors.js";
import { nextState, type StateTable } from "../base/state-table.js";
import { TransitionLock } from "../scheduling/transition-lock.js";
import { Phase } from "../scope/phase.js";
import type { Binding } from "./binding.js";
import type { DeviceState } from "./device.js";

const TRANSITIONS: StateTable<DeviceState> = {
  unbound: ["probing", "removed"],
  probing: ["bound", "unbound"],
  bound: ["unbinding"],
  unbinding: ["unbound"],
  removed: [],
};

/**
 * The state machine of a device, and the lock that guards its transitions.
 *
 * Invariants:
 * - The state changes only while a task holds the lock, and the lock is never released in `probing`
 *   or `unbinding`. So transitions never overlap, and run in the order of their requests.
 * - There is a binding exactly in `probing`, `bound` and `unbinding`. Its phase is `starting` when
 *   `probing` begins, `live` throughout `bound`, and `closed` by the time that it is detached.
 * - Once removal has been requested, no probe starts, and `removed` follows.
 * - A binding is aborted as soon as a request that will end it is waiting for the lock.
 */
export class DeviceLifecycle extends TransitionLock {
  #state: DeviceState = "unbound";
  #binding: Binding | undefined;
  #probeError: KernelError | undefined;
  #isLeaving = false;
  #queuedUnbinds = 0;
  #online = true;

  get state(): DeviceState {
    return this.#state;
  }

  get binding(): Binding | undefined {
    return this.#binding;
  }

  get probeError(): KernelError | undefined {
    return this.#probeError;
  }

  /** Its removal has been requested, and may have ended. */
  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  get online(): boolean {
    return this.#online;
  }

  /** `isQueued` says that the request has to wait for the lock. */
  removalRequested(isQueued: boolean): void {
    this.#isLeaving = true;
    if (isQueued) this.#binding?.abort();
  }

  unbindQueued(): void {
    this.#queuedUnbinds++;
    this.#binding?.abort();
  }

  unbindDequeued(): void {
    this.#queuedUnbinds--;
  }

  startProbe(binding: Binding): void {
    this.#moveTo("probing");
    this.#binding = binding;
    if (this.#queuedUnbinds > 0) binding.abort();
  }

  probeSucceeded(): void {
    this.#moveTo("bound");
    this.#probeError = undefined;
    this.#binding?.advanceTo(Phase.live);
  }

  /** The device stays in `probing` until what the probe took has been released. */
  probeFailed(error: KernelError): void {
    this.#probeError = error;
  }

  startUnbind(): void {
    this.#moveTo("unbinding");
    this.#binding?.advanceTo(Phase.leaving);
  }

  /** The last step of both an unbind and a failed probe. */
  detach(): void {
    this.#moveTo("unbound");
    this.#binding = undefined;
  }

  removed(): void {
    this.#moveTo("removed");
  }

  wentOnline(online: boolean): void {
    this.#online = online;
  }

  #moveTo(state: DeviceState): void {
    if (!this.locked) throw new Error(`kernel bug: a device became ${state} without its lock`);
    this.#state = nextState(TRANSITIONS, this.#state, state);
  }
}
