import { wait, type Steps } from "../base/steps.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Link } from "../model/link.js";
import type { Scheduler } from "../scheduling/scheduler.js";

function isAwaited({ managed, consumer }: Link): boolean {
  return managed && consumer.state !== "bound";
}

/** Calls `syncState` once for each device, when it is bound and so are all its managed consumers. */
export class SyncState {
  readonly #scheduler: Scheduler;
  readonly #synced = new WeakSet<DeviceNode>();
  /** For each device, the links whose consumers were unbound when all were last looked at. */
  readonly #awaited = new WeakMap<DeviceNode, Link[]>();
  #pauses = 0;

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
  }

  isSynced(device: DeviceNode): boolean {
    return this.#synced.has(device);
  }

  /** Holds every callback back until the matching `resume`. */
  pause(): void {
    this.#pauses++;
  }

  resume(devices: Iterable<DeviceNode>): void {
    this.#pauses--;
    for (const device of devices) this.check(device);
  }

  /** Queues the device's callback if it is due. */
  check(device: DeviceNode): void {
    if (this.#isDue(device)) this.#scheduler.later(() => this.#scheduler.start(this.#sync(device)));
  }

  #isDue(device: DeviceNode): boolean {
    if (this.#pauses > 0 || device.state !== "bound" || device.isLeaving) return false;
    const { binding } = device;
    if (!binding?.has("syncState") || this.#synced.has(device)) return false;
    // Going through all the links at each consumer's bind would take quadratic time.
    const awaited = this.#awaited.get(device) ?? [];
    for (let link = awaited.at(-1); link; link = awaited.at(-1)) {
      if (isAwaited(link)) return false;
      awaited.pop();
    }
    const links = device.consumerLinks?.toArray().filter(isAwaited) ?? [];
    this.#awaited.set(device, links);
    return links.length === 0;
  }

  *#sync(device: DeviceNode): Steps {
    yield* wait(this.#scheduler.lock(device.lifecycle));
    try {
      if (!this.#isDue(device)) return;
      this.#synced.add(device);
      yield* wait(device.binding?.call("syncState"));
    } catch (error) {
      device.binding?.report("syncState", error);
    } finally {
      device.lifecycle.unlock();
    }
  }
}
