import { KernelError } from "@plugbus/driver-core";
import type { Resource } from "@plugbus/pnp-format";

/** A resource, and who has it. */
export interface Holding extends Resource {
  /** As the files in /proc show it, usually the driver. */
  readonly name: string;
  /** The device, if one claimed it. */
  readonly device?: string | undefined;
  /** That device's path below /sys. Unlike its name, it is unique across buses. */
  readonly devicePath?: string | undefined;
  /** False for a region that is only set aside: a driver may still claim ranges inside it. */
  readonly busy: boolean;
  /** An IRQ that others may have too, if they also ask to share. */
  readonly shared?: boolean | undefined;
}

export function endOf({ start, size }: Resource): number {
  return start + size - 1;
}

/** The first and last address of a range in hex, as wide as Linux prints them. */
export function boundsOf(range: Resource): [string, string] {
  const hex = (address: number): string =>
    address.toString(16).padStart(range.kind === "io" ? 4 : 8, "0");
  return [hex(range.start), hex(endOf(range))];
}

/** As Linux logs it: `[io  0x0300-0x0307]`, `[io  0x03f7]`, `[irq 5]`. */
export function formatResource(resource: Resource): string {
  const { kind, start, size } = resource;
  if (kind === "irq" || kind === "dma") return `[${kind} ${start}]`;
  const [first, last] = boundsOf(resource);
  return `[${kind.padEnd(3)} 0x${first}${size === 1 ? "" : `-0x${last}`}]`;
}

export function conflict({ kind, start, size }: Resource, holder: Holding): KernelError {
  const resource = { kind, start, size };
  const who = holder.device === undefined ? holder.name : `${holder.name} (${holder.device})`;
  const same = holder.start === start && holder.size === size;
  const verb = same ? "is" : `overlaps ${formatResource(holder)},`;
  return new KernelError("EBUSY", `${formatResource(resource)} ${verb} held by ${who}`, {
    resource,
    holder,
  });
}
