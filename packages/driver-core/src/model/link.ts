import { KernelError } from "../base/errors.js";
import { TrackedRegistration, type Registration } from "../base/registration.js";
import { SmallSet } from "../base/small-set.js";
import type { DeviceNode } from "./device-node.js";
import type { Device } from "./device.js";
import { dependencyPath } from "./graph.js";

export interface LinkOptions {
  /** Only orders suspend, resume and shutdown. It cannot be combined with the others. */
  readonly stateless?: boolean;
  /** Drops the link when that end unbinds, or when the consumer's probe fails. */
  readonly autoremove?: "consumer" | "supplier" | undefined;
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

export class Link extends TrackedRegistration implements DeviceLink {
  readonly supplier: DeviceNode;
  readonly consumer: DeviceNode;
  #managed = false;
  #autoprobe = false;
  #autoremove: LinkOptions["autoremove"];
  #statelessRequests = 0;
  /** It became managed while the consumer was already being unbound. */
  #managedDuringUnbind = false;

  constructor(consumer: DeviceNode, supplier: DeviceNode) {
    super();
    this.consumer = consumer;
    this.supplier = supplier;
    (consumer.supplierLinks ??= new SmallSet()).add(this);
    (supplier.consumerLinks ??= new SmallSet()).add(this);
  }

  get managed(): boolean {
    return this.#managed;
  }

  get autoprobe(): boolean {
    return this.#autoprobe;
  }

  get autoremove(): LinkOptions["autoremove"] {
    return this.#autoremove;
  }

  /**
   * Whether the supplier's unbind must wait for the consumer's binding. A binding that was already
   * ending when the link was made never relied on the supplier, and may itself be waiting for that
   * unbind.
   */
  get holdsSupplier(): boolean {
    return this.#managed && !this.#managedDuringUnbind && this.consumer.binding !== undefined;
  }

  /** The state is computed from the two devices, so it is never stale. */
  get state(): LinkState {
    const { supplier, consumer } = this;
    if (!this.managed) return "stateless";
    if (supplier.state === "unbinding") return "supplier-unbind";
    if (supplier.binding && consumer.state === "probing") return "consumer-probe";
    if (supplier.state !== "bound") return "dormant";
    return consumer.binding ? "active" : "available";
  }

  /** Of two requests for one pair, the longer lifetime wins. */
  request(options: LinkOptions): void {
    const { stateless, autoremove, autoprobe = false } = options;
    if (stateless) {
      this.#statelessRequests++;
      return;
    }
    const outlasts = !this.#managed || !autoremove || this.#autoremove === "consumer";
    if (outlasts) this.#autoremove = autoremove;
    if (!this.#managed) this.#managedDuringUnbind = this.consumer.state === "unbinding";
    this.#managed = true;
    this.#autoprobe ||= autoprobe;
  }

  /** Ends the managed link if it was to last only until this end unbinds. */
  expire(unboundEnd: "consumer" | "supplier"): void {
    if (unboundEnd === "consumer") this.#managedDuringUnbind = false;
    // A consumer that has just deferred on this link is not retried, as it would only make it again.
    if (this.autoremove === unboundEnd) this.#unmanage(unboundEnd === "supplier");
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
    this.#statelessRequests = 0;
    this.#unmanage(true);
  }

  #unmanage(retryConsumer: boolean): void {
    const { managed } = this;
    this.#managed = this.#autoprobe = false;
    this.#autoremove = undefined;
    this.#detachIfUnused();
    if (managed) this.consumer.model.operations.linkUnmanaged(this, retryConsumer);
  }

  #detachIfUnused(): void {
    if (this.managed || this.#statelessRequests > 0) return;
    this.consumer.supplierLinks?.delete(this);
    this.supplier.consumerLinks?.delete(this);
    this.markEnded();
  }
}

export function addLink(consumer: DeviceNode, supplier: DeviceNode, options: LinkOptions): Link {
  const { stateless, autoremove, autoprobe } = options;
  if ((stateless && (autoremove ?? autoprobe)) || (autoremove && autoprobe)) {
    throw new KernelError("EINVAL", "stateless, autoremove and autoprobe exclude each other");
  }
  if (consumer.isLeaving || supplier.isLeaving || supplier.model !== consumer.model) {
    const { name } = consumer.isLeaving ? consumer : supplier;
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
  const fewer = supplierLinks.size < consumerLinks.size ? supplierLinks : consumerLinks;
  return fewer.find((link) => link.consumer === consumer && link.supplier === supplier);
}

function newLink(consumer: DeviceNode, supplier: DeviceNode): Link {
  const path = dependencyPath(supplier, consumer);
  if (!path) return new Link(consumer, supplier);
  const cycle = [consumer, ...path].map(({ name }) => name);
  const shown = cycle.length > 20 ? [...cycle.slice(0, 10), "…", ...cycle.slice(-10)] : cycle;
  throw new KernelError("ELOOP", `the link would close a cycle: ${shown.join(" -> ")}`, { cycle });
}

export function dropAllLinks({ supplierLinks, consumerLinks }: DeviceNode): void {
  if (supplierLinks?.size) for (const link of supplierLinks.toArray()) link.drop();
  if (consumerLinks?.size) for (const link of consumerLinks.toArray()) link.drop();
}

export function missingSupplier({ supplierLinks }: DeviceNode): DeviceNode | undefined {
  return supplierLinks?.find(({ managed, supplier }) => managed && supplier.state !== "bound")
    ?.supplier;
}
