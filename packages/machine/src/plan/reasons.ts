import { explainAll, type Explanation } from "@plugbus/resource-solver";
import type { Round } from "./allocation.js";
import type { Holding } from "./inventory/holdings.js";
import type { Part } from "./inventory/part.js";
import type { Outcome } from "./outcome.js";
import type { PlanOptions } from "./types.js";

const MOST_CONFLICTS = 4;

/** Why a part is not configured, and who else is concerned. */
export interface Reason {
  readonly text: string;
  readonly parts: readonly Part[];
  readonly holdings: readonly Holding[];
  /** Set if the solver found the parts and holdings, and they are minimal. */
  readonly explanation?: Explanation | undefined;
}

/** One entry per part, null for those that are configured. */
export function findReasons(outcome: Outcome, options: PlanOptions): (Reason | null)[] {
  const { allocation, conflicts } = outcome;
  const explained = new Map<Round, (Explanation | null)[]>();

  function fromSolver(part: Part, round: Round): Reason | null {
    const all = explained.get(round) ?? explainAll(round.problem, round.solution, options);
    explained.set(round, all);
    const explanation = all[round.movable.indexOf(part)];
    if (!explanation) return null;
    return {
      text: explanation.text,
      parts: explanation.devices.flatMap((device) => round.movable[device] ?? []),
      holdings: explanation.reservations.flatMap((at) => round.problem.reservations[at] ?? []),
      explanation: explanation.minimal ? explanation : undefined,
    };
  }

  function fromConflicts(part: Part): Reason {
    const own = conflicts.filter(({ holdings }) => holdings.some(({ owner }) => owner === part));
    const round = allocation.stranded.get(part);
    const whyNotMoved = round && fromSolver(part, round);
    if (whyNotMoved)
      return { ...whyNotMoved, text: `${part.label} cannot move, as ${whyNotMoved.text}` };
    const texts = own.slice(0, MOST_CONFLICTS).map(({ text }) => text);
    return { text: texts.join("; "), parts: [], holdings: own.flatMap(({ holdings }) => holdings) };
  }

  const stated = (text: string): Reason => ({ text, parts: [], holdings: [] });
  return outcome.parts.map((part, index) => {
    const status = outcome.statuses[index];
    if (status === "configured") return null;
    if (status === "conflict") return fromConflicts(part);
    if (status !== "left-out") return stated(part.absence?.reason ?? skipped(part));
    if (options.allocator !== "first-fit") return fromSolver(part, allocation);
    return stated(`first fit finds nothing free for ${part.label} when its turn comes`);
  });
}

function skipped({ label, address }: Part): string {
  return address.section === "isa"
    ? `${label} is skipped: take the card out`
    : `${label} is skipped`;
}
