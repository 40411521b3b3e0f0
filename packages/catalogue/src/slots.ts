import type { Resource } from "@plugbus/pnp-format";
import { slotHas } from "@plugbus/resource-solver";

/** Whether a connector of this width has the pins for a resource. */
export function reaches(width: 8 | 16, resource: Resource): boolean {
  return slotHas(width === 8 ? "8-bit" : undefined, resource);
}
