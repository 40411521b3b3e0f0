import { descriptorsOfSet, type Descriptor, type IoDescriptor } from "@plugbus/pnp-format";
import type { Problem } from "@plugbus/resource-solver";

const ALIAS_PERIOD = 0x400;

/**
 * Whether a port range has more free starts than all other ranges together could block. Then it
 * can be placed last whatever they do, and a program is much smaller without it.
 */
export function alwaysFits(descriptor: Descriptor, freeStarts: number, problem: Problem): boolean {
  if (descriptor.kind !== "io") return false;
  let blocked = 0;
  for (const { options } of problem.devices) {
    const bySet = [null, ...options.priorities.keys()].map((set) =>
      descriptorsOfSet(options, set).reduce(
        (sum, other) =>
          other.kind === "io" && other !== descriptor ? sum + mostBlocked(descriptor, other) : sum,
        0,
      ),
    );
    blocked += Math.max(...bySet);
  }
  return freeStarts > blocked;
}

function mostBlocked(range: IoDescriptor, other: IoDescriptor): number {
  if (other.size === 0) return 0;
  const perCopy = Math.ceil((range.size + other.size - 1) / Math.max(range.align, 1));
  const endOf = ({ min, max, size }: IoDescriptor): number => Math.max(min, max) + size;
  const meets = (a: IoDescriptor, shift: number, b: IoDescriptor): boolean =>
    a.min + shift < endOf(b) && b.min < endOf(a) + shift;
  let copies = Number(meets(range, 0, other));
  for (let shift = ALIAS_PERIOD; shift < 0x10000; shift += ALIAS_PERIOD) {
    if (other.decode === 10 && meets(other, shift, range)) copies++;
    if (range.decode === 10 && meets(range, shift, other)) copies++;
  }
  return copies * perCopy;
}
