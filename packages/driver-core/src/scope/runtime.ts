import { synchronous } from "../base/callbacks.js";
import type { Logger } from "../base/log.js";
import { undoneBy, type Registration } from "../base/registration.js";
import type { Kernel } from "../kernel.js";
import type { CallTracker } from "../scheduling/calls.js";
import type { Requests } from "../scheduling/requests.js";
import type { Scheduler } from "../scheduling/scheduler.js";
import type { Timekeeper } from "../time/timekeeper.js";
import type { Scope } from "./scope.js";
import type { Service, Services } from "./services.js";

/** Something that is about to be taken through a scope. */
export interface Acquisition {
  readonly owner: Scope;
  readonly label: string;
  /** Set when the kernel is making a service on its first use. */
  readonly service?: Service<unknown>;
}

export class AcquisitionHooks {
  readonly #hooks = new Set<{ readonly hook: (acquisition: Acquisition) => unknown }>();

  add(hook: (acquisition: Acquisition) => unknown): Registration {
    const entry = { hook };
    this.#hooks.add(entry);
    return undoneBy(() => this.#hooks.delete(entry));
  }

  /** A hook refuses the acquisition by throwing. */
  announce(owner: Scope, label: string, service?: Service<unknown>): void {
    if (this.#hooks.size === 0) return;
    for (const { hook } of this.#hooks) {
      synchronous(hook({ owner, label, ...(service && { service }) }), "an onAcquire hook");
    }
  }
}

/** What the scopes of one kernel share. It holds nothing of devices, modules or files. */
export interface ScopeRuntime {
  /** Only for handing to users. No layer calls it. */
  readonly kernel: () => Kernel;
  readonly log: Logger;
  readonly time: Timekeeper;
  readonly scheduler: Scheduler;
  readonly calls: CallTracker;
  readonly requests: Requests;
  readonly acquisitions: AcquisitionHooks;
  readonly services: Services;
}
