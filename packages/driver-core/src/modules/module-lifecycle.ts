import type { TrackedRegistration } from "../base/registration.js";
import { nextState, type StateTable } from "../base/state-table.js";
import { TransitionLock } from "../scheduling/transition-lock.js";
import type { ModuleInstance } from "./module-instance.js";
import type { Module } from "./module.js";

export type ModuleState = "unloaded" | "loading" | "live" | "unloading";

const TRANSITIONS: StateTable<ModuleState> = {
  unloaded: ["loading"],
  loading: ["live", "unloading"],
  live: ["unloading"],
  unloading: ["unloaded"],
};

const NONE: readonly ModuleLifecycle[] = [];

/**
 * The state machine of one name in the catalogue, and the lock that guards its transitions. It
 * outlives each loaded instance, so that requests on the name queue up even between two instances.
 *
 * Invariants:
 * - The state changes only while a task holds the lock, and the lock is never released in `loading`
 *   or `unloading`. So loads and unloads run in the order of their requests, and the last decides.
 * - There is an instance from just before `init` until `unloaded`.
 * - A module is a user of each of its dependencies from when it starts to load that dependency
 *   until it is itself `unloaded`. A module with users is unloaded only with the whole kernel, or
 *   if its `init` fails.
 * - An `init` is aborted as soon as an unload that will succeed is waiting for the lock.
 */
export class ModuleLifecycle extends TransitionLock {
  readonly name: string;
  /** What a load by name would load. */
  definition: Module;
  /** The dependency that it is loading now. Following these finds a cycle. */
  awaitedDependency: ModuleLifecycle | undefined;
  #state: ModuleState = "unloaded";
  #instance: ModuleInstance | undefined;
  #registration: TrackedRegistration | undefined;
  #users: Set<ModuleLifecycle> | undefined;
  #dependencies: ModuleLifecycle[] | undefined;
  #queuedUsers = 0;
  #queuedUnloads = 0;

  constructor(name: string, definition: Module) {
    super();
    this.name = name;
    this.definition = definition;
  }

  get state(): ModuleState {
    return this.#state;
  }

  get instance(): ModuleInstance | undefined {
    return this.#instance;
  }

  /** What `load` gives to its callers, while there is an instance. */
  get registration(): TrackedRegistration | undefined {
    return this.#registration;
  }

  /** The modules that depend on it. */
  get users(): readonly ModuleLifecycle[] {
    return this.#users ? [...this.#users] : NONE;
  }

  /** Counts a request while it waits for the lock: `change` is 1 before, and -1 after. */
  countQueued(request: "dependency" | "unload", change: 1 | -1): void {
    if (request === "dependency") this.#queuedUsers += change;
    else this.#queuedUnloads += change;
    if (change > 0) this.#abortIfUnloadQueued();
  }

  addUser(user: ModuleLifecycle): void {
    (this.#users ??= new Set()).add(user);
    (user.#dependencies ??= []).push(this);
  }

  startLoading(definition: Module): void {
    this.#moveTo("loading");
    this.definition = definition;
  }

  startInit(instance: ModuleInstance, registration: TrackedRegistration): void {
    this.#registration = registration;
    this.#instance = instance;
    this.#abortIfUnloadQueued();
  }

  loaded(): TrackedRegistration {
    this.#moveTo("live");
    return this.#registration as TrackedRegistration;
  }

  startUnloading(): void {
    this.#moveTo("unloading");
  }

  unloaded(): void {
    this.#moveTo("unloaded");
    if (this.#dependencies) for (const other of this.#dependencies) other.#users?.delete(this);
    this.#instance = this.#registration = this.#dependencies = undefined;
  }

  #abortIfUnloadQueued(): void {
    const isNeeded = this.#queuedUsers > 0 || Boolean(this.#users?.size);
    if (this.#state === "loading" && this.#queuedUnloads > 0 && !isNeeded) this.#instance?.abort();
  }

  #moveTo(state: ModuleState): void {
    if (!this.locked) throw new Error(`kernel bug: a module became ${state} without its lock`);
    this.#state = nextState(TRANSITIONS, this.#state, state);
  }
}
