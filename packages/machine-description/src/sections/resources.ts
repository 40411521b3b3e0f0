import { IsaPnpPort } from "@plugbus/pnp-format";
import type { Resource, ResourceKind } from "@plugbus/pnp-format";
import {
  addressRange,
  converted,
  integer,
  listOf,
  mapping,
  optionalKey,
} from "@plugbus/text-input";
import type { OptionalKey, Schema } from "@plugbus/text-input";
import { atMost } from "../checks.js";
import { descriptionLimits } from "../limits.js";

export const resourceKinds = ["io", "mem", "irq", "dma"] as const;

export type ResourcesByKind = Partial<Record<ResourceKind, Resource[] | undefined>>;

export function resourceSchema(kind: ResourceKind): Schema<Resource> {
  if (kind === "io" || kind === "mem") {
    return converted(addressRange(kind), (range) => ({ value: { kind, ...range } }));
  }
  return converted(integer(0, kind === "irq" ? 15 : 7), (start) => ({
    value: { kind, start, size: 1 },
  }));
}

const help = {
  io: "Port ranges, inclusive, such as 0x2f8-0x2ff",
  mem: "Memory ranges, inclusive, such as 0xc0000-0xc7fff",
  irq: "Interrupt lines",
  dma: "DMA channels",
};

/** The keys io, mem, irq and dma, each holding a list. */
export function resourceKeys(): Record<ResourceKind, OptionalKey<Resource[]>> {
  const key = (kind: ResourceKind): OptionalKey<Resource[]> =>
    optionalKey(help[kind], () =>
      atMost(descriptionLimits.reservations, "entries", listOf(resourceSchema(kind))),
    );
  return { io: key("io"), mem: key("mem"), irq: key("irq"), dma: key("dma") };
}

export function allResources(byKind: ResourcesByKind): Resource[] {
  return resourceKinds.flatMap((kind) => byKind[kind] ?? []);
}

const [usualReadPort, writePort] = [0x213, IsaPnpPort.writeData];

/**
 * A list copied from /proc/ioports has ISA PnP's own two ports in it. Nothing else holds just the
 * write port, so those entries repeat what the machine has anyway, and must not crowd it out.
 */
function withoutPnpPorts(resources: Resource[]): Resource[] {
  const isPort = (port: number) => (resource: Resource) =>
    resource.kind === "io" && resource.start === port && resource.size === 1;
  if (!resources.some(isPort(writePort))) return resources;
  return resources.filter(
    (resource) => !isPort(writePort)(resource) && !isPort(usualReadPort)(resource),
  );
}

export function reservedSchema(): Schema<Resource[]> {
  return converted(mapping(resourceKeys()), (byKind) => ({
    value: withoutPnpPorts(allResources(byKind)),
  }));
}
