import { KernelError } from "../errors.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Device } from "../model/device.js";
import { Registration } from "../registration.js";
import { dependencyPath } from "./graph.js";
import { syncWhenDue } from "./sync-state.js";
import { SmallSet } from "../small-set.js";

export interface LinkOptions {
  /** Only orders suspend, resume and shutdown. It cannot be combined with the others. */
  readonly stateless?: boolean;
  /** Drops the link when that end unbinds, or when the consumer's probe fails. */
  readonly autoremove?: "consumer" | "supplier";
  /** Probes the consumer whenever the supplier binds. It cannot be combined with `autoremove`. */
  readonly autoprobe?: boolean;
}

export type LinkState =
  "stateless" | "dormant" | "available" | "consumer-probe" | "active" | "supplier-unbind";

/**
 * A dependency between two devices. While it is managed, the consumer probes only with the supplier
 * bound, and is unbound before it. Linking a pair again gives the same link. Disposing it takes
 * back one stateless request, or if there is none, the managed link.
 */
export interface DeviceLink extends Registration {
  readonly supplier: Device;
  readonly consumer: Device;
  readonly state: LinkState;
}

export class Link extends Registration implements DeviceLink {
  readonly supplier: DeviceNode;
  readonly consumer: DeviceNode;
  managed = false;
  autoprobe = false;
  autoremove: LinkOptions["autoremove"];
  #statelessRequests = 0;

  constructor(consumer: DeviceNode, supplier: DeviceNode) {
    super();
    this.consumer = consumer;
    this.supplier = supplier;
    (consumer.supplierLinks ??= new SmallSet()).add(this);
    (supplier.consumerLinks ??= new SmallSet()).add(this);
  }

  /** It follows from the two ends, so it cannot fall out of step with them. */
  get state(): LinkState {
    const { supplier, consumer } = this;
    if (!this.managed) return "stateless";
    if (supplier.state === "unbinding") return "supplier-unbind";
    if (supplier.binding && consumer.state === "probing") return "consumer-probe";
    if (supplier.state !== "bound") return "dormant";
    return consumer.binding ? "active" : "available";
  }

  /** Of two requests for one pair, the longer lifetime wins. */
  request({ stateless, autoremove, autoprobe }: LinkOptions): void {
    if (stateless) {
      this.#statelessRequests++;
      return;
    }
    if (!this.managed) this.autoremove = autoremove;
    else if (!autoremove || this.autoremove === "consumer") this.autoremove = autoremove;
    this.managed = true;
    this.autoprobe ||= autoprobe ?? false;
  }

  expire(unboundEnd: "consumer" | "supplier"): void {
    if (this.autoremove !== unboundEnd) return;
    this.#unmanage();
    // A consumer that has just deferred on this link would only make it again.
    if (unboundEnd === "supplier") this.#unblock();
  }

  dispose(): void {
    if (this.#statelessRequests === 0) {
      this.drop();
    } else {
      this.#statelessRequests--;
      this.#detachIfUnused();
    }
  }

  drop(): void {
    const { managed } = this;
    this.#statelessRequests = 0;
    this.#unmanage();
    if (managed) this.#unblock();
  }

  #unmanage(): void {
    this.managed = this.autoprobe = false;
    this.autoremove = undefined;
    this.#detachIfUnused();
    // The supplier may be waiting for the consumer on account of this link.
    this.consumer.turns.wakeWatchers();
    syncWhenDue(this.supplier);
  }

  #unblock(): void {
    const { supplier, consumer } = this;
    if (consumer.deferral && supplier.state !== "bound") consumer.core.deferred.retry(consumer);
  }

  #detachIfUnused(): void {
    if (this.managed || this.#statelessRequests > 0) return;
    this.consumer.supplierLinks?.delete(this);
    this.supplier.consumerLinks?.delete(this);
  }
}

export function addLink(consumer: DeviceNode, supplier: DeviceNode, options: LinkOptions): Link {
  const { stateless, autoremove, autoprobe } = options;
  if ((stateless && (autoremove ?? autoprobe)) || (autoremove && autoprobe)) {
    throw new KernelError("EINVAL", "stateless, autoremove and autoprobe exclude each other");
  }
  if (consumer.dead || supplier.dead || supplier.core !== consumer.core) {
    const { name } = consumer.dead ? consumer : supplier;
    throw new KernelError("ENODEV", `cannot link ${name}: it is not in this kernel`, {
      device: name,
    });
  }
  const link = findLink(consumer, supplier) ?? newLink(consumer, supplier);
  link.request(options);
  return link;
}

function findLink(consumer: DeviceNode, supplier: DeviceNode): Link | undefined {
  const { supplierLinks } = consumer;
  const { consumerLinks } = supplier;
  if (!supplierLinks || !consumerLinks) return undefined;
  for (const link of supplierLinks.size < consumerLinks.size ? supplierLinks : consumerLinks) {
    if (link.consumer === consumer && link.supplier === supplier) return link;
  }
  return undefined;
}

function newLink(consumer: DeviceNode, supplier: DeviceNode): Link {
  const path = dependencyPath(supplier, consumer);
  if (!path) return new Link(consumer, supplier);
  const cycle = [consumer, ...path].map(({ name }) => name);
  const shown = cycle.length > 20 ? [...cycle.slice(0, 10), "…", ...cycle.slice(-10)] : cycle;
  throw new KernelError("ELOOP", `the link would close a cycle: ${shown.join(" -> ")}`, { cycle });
}

export function dropAllLinks({ supplierLinks, consumerLinks }: DeviceNode): void {
  if (supplierLinks) for (const link of supplierLinks) link.drop();
  if (consumerLinks) for (const link of consumerLinks) link.drop();
}

export function missingSupplier({ supplierLinks }: DeviceNode): DeviceNode | undefined {
  if (!supplierLinks) return undefined;
  for (const { managed, supplier } of supplierLinks) {
    if (managed && supplier.state !== "bound") return supplier;
  }
  return undefined;
}
