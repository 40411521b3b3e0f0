import { setsOf } from "../settings/match.js";
import type { Assigner, AssignmentRequest } from "./assigner.js";
import { firstFit } from "./first-fit.js";
import { remainingOptions } from "./remaining-needs.js";
import { whyNotEvenAlone } from "./solver-assigner.js";

/** Gives each device the first values that are free, with no thought for those that ask later. */
export function firstFitAssigner(): Assigner {
  return {
    // Linux does not look, so it hands out ranges that another card answers at through an alias.
    avoidsDiscoveredConflicts: false,
    assign(request) {
      const { options, pin, kept, slot } = request.target;
      const sets = setsOf(options);
      const remaining = remainingOptions(options, sets, kept);
      const found = firstFit(
        remaining,
        request.reservations,
        kept.length === 0 ? pin : undefined,
        slot,
      );
      if (!found) return { reason: whyNot(request), rivals: [] };
      return { set: sets[found.set ?? 0] ?? null, settings: [...kept, ...found.settings] };
    },
  };
}

function whyNot({
  target: { name, options, pin, kept, slot },
  reservations,
}: AssignmentRequest): string {
  const device =
    kept.length === 0
      ? { name, options, pin, slot }
      : { name, options: remainingOptions(options, setsOf(options), kept) };
  const missed = "first fit finds nothing, though the solver would (pnp.allocator=solver)";
  return whyNotEvenAlone(device, reservations) ?? missed;
}
