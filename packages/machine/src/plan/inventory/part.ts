import type { Wishes } from "@plugbus/machine-description";
import type { DeviceOptions, Resource } from "@plugbus/pnp-format";
import { irqLine, type Claim, type Pin } from "@plugbus/resource-solver";
import type { DeviceAddress } from "../types.js";

export const NO_WISHES: Wishes = { required: false, skip: false };

/** One device of the machine, whichever way it is attached. */
export interface Part {
  readonly name: string;
  readonly label: string;
  readonly title: string;
  readonly ids: readonly string[];
  readonly address: DeviceAddress;
  readonly wishes: Wishes;
  /** What it holds before anything is planned. */
  readonly holds: readonly Claim[];
  /** Where it can go; null if it cannot move. */
  readonly options: DeviceOptions | null;
  /** The owner's words for each set of a jumpered card. */
  readonly setLabels?: readonly (string | undefined)[];
  /** It keeps what it holds even if it is skipped. */
  readonly staysOn?: boolean;
  /** Why it takes no part in the plan. */
  readonly absence?: { readonly status: "off" | "damaged"; readonly reason: string };
}

/** The same values as a pin. */
export function pinOf(resources: readonly Resource[]): Pin {
  const starts = (kind: Resource["kind"]): (number | null)[] =>
    resources
      .filter((one) => one.kind === kind)
      .map(({ start, size }) => (size > 0 ? start : null));
  return { io: starts("io"), mem: starts("mem"), irq: starts("irq"), dma: starts("dma") };
}

/** A resource as a card's jumper or register gives it, with IRQ 2 turned into its line. */
export function wired<T extends Resource>(resource: T): T {
  return resource.kind === "irq" ? { ...resource, start: irqLine(resource.start) } : resource;
}

export function plain({ kind, start, size }: Resource): Resource {
  return { kind, start, size };
}

export function isSameResource(a: Resource, b: Resource | undefined): boolean {
  return a.kind === b?.kind && a.start === b.start && a.size === b.size;
}
