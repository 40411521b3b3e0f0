import type { Claim } from "../problem.js";

/** Ten address lines repeat after this many ports. */
export const ALIAS_PERIOD = 0x400;

/** The device number of everything that is reserved. */
const NO_DEVICE = -1;

/** A range that has yet to get its start. */
export interface Footprint {
  readonly size: number;
  readonly tenBit: boolean;
  readonly shareable: boolean;
  readonly device: number;
}

/** A range that is in use. `end` is the first value after it. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly aliased: boolean;
  readonly ignoresAliases: boolean;
  readonly shareable: boolean;
  readonly device: number;
}

export function hasAliases(footprint: Footprint, start: number): boolean {
  return footprint.tenBit && start + footprint.size <= ALIAS_PERIOD;
}

export function spanOf(claim: Claim, start: number = claim.start): Span {
  const end = start + claim.size;
  return {
    start,
    end,
    aliased: claim.kind === "io" && claim.decode === 10 && end <= ALIAS_PERIOD,
    ignoresAliases: claim.ignoresAliases === true,
    shareable: claim.kind === "irq" && claim.shareable === true,
    device: NO_DEVICE,
  };
}

/** The offset from a 10-bit range to its first alias that ends after `address`. */
export function aliasShift(lowEnd: number, address: number): number {
  return Math.max(1, Math.floor((address - lowEnd) / ALIAS_PERIOD) + 1) * ALIAS_PERIOD;
}

/**
 * The conflict rule that all of the solver uses. Returns `start` if a range may start there beside
 * the span, and otherwise the next start at which it might, so that a search can jump instead of
 * trying every address.
 */
export function clearOf(footprint: Footprint, start: number, span: Span): number {
  const end = start + footprint.size;
  if (start < span.end && span.start < end) {
    return footprint.shareable && span.shareable ? start : span.end;
  }
  if (end > ALIAS_PERIOD) {
    if (!span.aliased || span.device === footprint.device) return start;
    const shift = aliasShift(span.end, start);
    return span.start + shift < end ? span.end + shift : start;
  }
  if (!footprint.tenBit || span.end <= ALIAS_PERIOD) return start;
  if (span.ignoresAliases || span.device === footprint.device) return start;
  const shift = aliasShift(end, span.start);
  if (start + shift >= span.end) return start;
  const firstWithoutAliases = ALIAS_PERIOD - footprint.size + 1;
  return Math.min(span.end - shift, firstWithoutAliases);
}
