import { formatRange, hex, IsaPnpPort, plainResource } from "@plugbus/pnp-format";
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
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";

export const resourceKinds = ["io", "mem", "irq", "dma"] as const;

/** `lone` marks a range of which only the first address was written. */
export type WrittenResource = Resource & { readonly lone?: boolean };

export type ResourcesByKind<T = WrittenResource> = Partial<Record<ResourceKind, T[] | undefined>>;

const [FIRST_UPPER_SEGMENT, LAST_SEGMENT, PARAGRAPH] = [0xa000, 0xffff, 16];

/** Manuals give upper memory in segments, and no card has its memory in the first 64 KiB. */
function fromSegments(range: WrittenResource, { warn }: Context): WrittenResource {
  const { start, size, lone } = range;
  if (start < FIRST_UPPER_SEGMENT || start + size - 1 > LAST_SEGMENT) return range;
  const read = { ...range, start: start * PARAGRAPH, size: lone ? 1 : size * PARAGRAPH };
  warn(
    lone
      ? `mem ${hex(start)} is read as a segment: ${hex(read.start)}`
      : `mem ${formatRange(start, size)} is read as a range of segments: ${formatRange(read.start, read.size)}`,
  );
  return read;
}

export function memoryAddress(context: Context): Schema<number> {
  return converted(integer(0, 0xffff_ffff), (start) => ({
    value: fromSegments({ kind: "mem", start, size: 1, lone: true }, context).start,
  }));
}

export function resourceSchema(kind: ResourceKind, context: Context): Schema<WrittenResource> {
  if (kind === "io" || kind === "mem") {
    return converted(addressRange(kind, 0), ({ start, size }) => {
      const range = { kind, start, size: size || 1, lone: size === 0 };
      return { value: kind === "io" ? range : fromSegments(range, context) };
    });
  }
  return converted(integer(0, kind === "irq" ? 15 : 7), (start) => ({
    value: { kind, start, size: 1 },
  }));
}

/** Why a lone address is doubtful, and what to write instead. */
export function loneAddressDoubt({ kind, start }: Resource): string {
  const unit = kind === "io" ? "one port" : "one byte";
  return `${kind} ${hex(start)} has no length and is taken as ${unit}; write the whole range, or ${formatRange(start, 1)} if that is all`;
}

const help = {
  io: "Port ranges, inclusive, such as 0x2f8-0x2ff",
  mem: "Memory ranges, inclusive, such as 0xc0000-0xc7fff",
  irq: "Interrupt lines",
  dma: "DMA channels",
};

/** The keys io, mem, irq and dma, each holding a list. */
export function resourceKeys<T>(
  item: (kind: ResourceKind) => Schema<T>,
): Record<ResourceKind, OptionalKey<T[]>> {
  const key = (kind: ResourceKind): OptionalKey<T[]> =>
    optionalKey(help[kind], () =>
      atMost(descriptionLimits.reservations, "entries", listOf(item(kind))),
    );
  return { io: key("io"), mem: key("mem"), irq: key("irq"), dma: key("dma") };
}

export function allResources<T>(byKind: ResourcesByKind<T>): T[] {
  return resourceKinds.flatMap((kind) => byKind[kind] ?? []);
}

const [usualReadPort, writePort] = [0x213, IsaPnpPort.writeData];

/**
 * A list copied from /proc/ioports has ISA PnP's own two ports in it. Nothing else holds just the
 * write port, so those entries repeat what the machine has anyway, and must not crowd it out.
 */
function withoutPnpPorts(resources: WrittenResource[]): WrittenResource[] {
  const isPort = (port: number) => (resource: Resource) =>
    resource.kind === "io" && resource.start === port && resource.size === 1;
  if (!resources.some(isPort(writePort))) return resources;
  return resources.filter(
    (resource) => !isPort(writePort)(resource) && !isPort(usualReadPort)(resource),
  );
}

export function reservedSchema(context: Context): Schema<Resource[]> {
  return converted(mapping(resourceKeys((kind) => resourceSchema(kind, context))), (byKind) => {
    const resources = withoutPnpPorts(allResources(byKind));
    for (const resource of resources) {
      if (resource.lone) context.warn(`reserved: ${loneAddressDoubt(resource)}`);
    }
    return { value: resources.map(plainResource) };
  });
}
