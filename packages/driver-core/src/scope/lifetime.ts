import { isPromise, type MaybePromise } from "@plugbus/revocable";
import type { Stall } from "../async/stalls.js";
import type { Steps } from "../async/steps.js";
import type { Core } from "../core.js";
import { KernelError, messageOf, throwTeardownErrors } from "../errors.js";
import type { Logger } from "../events/log.js";
import { Registration } from "../registration.js";
import type { Held, ReleaseOptions } from "./scope.js";

/** One release action. Entries form a doubly linked list, so that any of them leaves in one step. */
export class Entry extends Registration implements Held {
  readonly label: string;
  readonly serial: number;
  readonly options: ReleaseOptions | undefined;
  older: Entry | undefined;
  newer: Entry | undefined;
  action: (() => unknown) | undefined;
  /** Set while an asynchronous action runs. It never rejects. */
  running: Promise<void> | undefined;
  readonly #lifetime: Lifetime;

  constructor(lifetime: Lifetime, label: string, action: () => unknown, options?: ReleaseOptions) {
    super();
    this.#lifetime = lifetime;
    this.serial = lifetime.outsideGroups ? -1 : lifetime.added++;
    this.label = label;
    this.action = action;
    this.options = options;
  }

  dispose(): MaybePromise<void> {
    return this.action ? this.#lifetime.releaseEarly([this]) : this.running;
  }

  cancel(): void {
    this.#lifetime.unlink(this);
  }
}

/** The state behind a scope: what it holds, and how far its teardown has come. */
export abstract class Lifetime {
  readonly core: Core;
  abstract readonly name: string;
  abstract readonly log: Logger;
  phase: "open" | "stopping" | "releasing" | "closed" = "open";
  /** The owner's callback that is in progress. */
  step: string | undefined;
  /** Tells one run of a callback from the next. */
  stepSerial = 0;
  /** One of its callbacks is on the call stack, so any request made now comes from that. */
  onStack = false;
  /** The services that it offered before it was ready, to be announced when it is. */
  offered: string[] | undefined;
  added = 0;
  /** What is added now belongs to no group, even if one is open. */
  outsideGroups = false;
  #newest: Entry | undefined;
  #running: Set<Entry> | undefined;
  #abort: AbortController | undefined;
  #aborted = false;

  constructor(core: Core) {
    this.core = core;
  }

  /** Whether what it provides can be relied on. */
  get ready(): boolean {
    return this.phase === "open";
  }

  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    if (this.#aborted) this.abort();
    return this.#abort.signal;
  }

  get aborted(): boolean {
    return this.#aborted;
  }

  abort(): void {
    this.#aborted = true;
    this.#abort?.abort(this.gone());
  }

  gone(): KernelError {
    const verb = this.phase === "closed" ? "has been" : "is being";
    return new KernelError("ENODEV", `${this.name} ${verb} torn down`, { owner: this.name });
  }

  add(label: string, action: () => unknown, options?: ReleaseOptions): Entry {
    if (typeof action !== "function") {
      const message = `${this.name} needs a function to release ${label}`;
      throw new KernelError("EINVAL", message, { owner: this.name, label });
    }
    const entry = new Entry(this, label, action, options);
    entry.older = this.#newest;
    if (this.#newest) this.#newest.newer = entry;
    return (this.#newest = entry);
  }

  unlink(entry: Entry): void {
    if (!entry.action) return;
    if (entry.older) entry.older.newer = entry.newer;
    if (entry.newer) entry.newer.older = entry.older;
    else this.#newest = entry.older;
    entry.action = entry.older = entry.newer = undefined;
  }

  /** Newest first. */
  entries(): Entry[] {
    const entries = [];
    for (let entry = this.#newest; entry; entry = entry.older) entries.push(entry);
    return entries;
  }

  stalls(): Stall[] {
    const owner = this.name;
    const releases = Array.from(this.#running ?? [], ({ label, options }) => ({
      owner,
      step: `release of ${label}`,
      guards: options?.guards?.() ?? [],
    }));
    return this.step ? [{ owner, step: this.step, guards: [] }, ...releases] : releases;
  }

  releaseEarly(entries: readonly Entry[]): MaybePromise<void> {
    return this.core.request(`release in ${this.name}`, this.#releaseEarly(entries));
  }

  /** The first half of teardown: shuts out users while everything is still held. */
  *stop(errors: unknown[]): Steps {
    this.phase = "stopping";
    this.abort();
    // All start before any is waited for, so that no door stays open while another drains.
    for (const entry of this.entries()) {
      if (entry.options?.first) void this.#release(entry, errors);
    }
    for (const { running, options } of this.#running ?? []) {
      if (running && options?.first) yield running;
    }
  }

  /** The second half: releases everything, newest first, including what is added meanwhile. */
  *close(errors: unknown[]): Steps {
    this.phase = "releasing";
    while (this.#newest ?? this.#running?.size) {
      for (const { running } of this.#running ?? []) if (running) yield running;
      if (this.#newest) void this.#release(this.#newest, errors);
    }
    this.phase = "closed";
  }

  fail(step: string, error: unknown, errors: unknown[]): void {
    this.log.error(`${step} failed: ${messageOf(error)}`);
    errors.push(error);
  }

  *#releaseEarly(entries: readonly Entry[]): Steps {
    const errors: unknown[] = [];
    for (const entry of entries) {
      const running = this.#release(entry, errors);
      if (running) yield running;
    }
    throwTeardownErrors(this.name, errors);
  }

  #release(entry: Entry, errors: unknown[]): Promise<void> | undefined {
    const { action } = entry;
    this.unlink(entry);
    try {
      const result = action && this.core.callbacks.runRelease(this, action);
      if (isPromise(result)) entry.running = this.#follow(entry, result, errors);
    } catch (error) {
      this.fail(`release of ${entry.label}`, error, errors);
    }
    return entry.running;
  }

  async #follow(entry: Entry, result: Promise<unknown>, errors: unknown[]): Promise<void> {
    (this.#running ??= new Set()).add(entry);
    try {
      await result;
    } catch (error) {
      this.fail(`release of ${entry.label}`, error, errors);
    }
    this.#running.delete(entry);
    entry.running = undefined;
  }
}
