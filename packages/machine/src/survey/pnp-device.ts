import type { Wishes } from "@plugbus/machine-description";
import type { PnpDevice, Setting } from "@plugbus/pnp-core";
import type { Claim } from "@plugbus/resource-solver";
import type { SurveyedDevice } from "./types.js";

/** What the description adds to the kernel's knowledge of a device. */
interface Described {
  readonly label: string;
  readonly wishes: Partial<Wishes>;
  /** What it holds at power-on. */
  readonly holds: readonly Claim[];
  /** Its firmware will fail when asked to set it, which a kernel finds out only by trying. */
  readonly refusesSettings?: boolean;
  readonly quirks: boolean;
}

/** Leaves out bus numbers and bridge windows, which do not conflict with other devices. */
export function heldClaims(settings: readonly Setting[]): Claim[] {
  return settings.flatMap(({ kind, window, ...claim }) =>
    kind === "bus" || window ? [] : { kind, ...claim },
  );
}

/** What a device that the kernel has found holds, and where it can go. */
export function foundState(
  pnp: PnpDevice,
  { label, wishes, holds: atPowerOn, refusesSettings, quirks }: Described,
): Pick<SurveyedDevice, "pnp" | "holds" | "held" | "options" | "needsSetUp" | "exclusion"> {
  const { active, capabilities, damage, reservations } = pnp;
  if (damage !== undefined) {
    const exclusion = { status: "damaged", reason: `${label} cannot be read: ${damage}` } as const;
    return reservations.length > 0
      ? { pnp, holds: reservations, exclusion }
      : { holds: atPowerOn, exclusion };
  }
  const options = quirks ? pnp.options : pnp.reportedOptions;
  const hasChoices = options.entries.length > 0;
  const canBeSet = capabilities.configurable && (capabilities.write || capabilities.writeNextBoot);
  if (active) {
    // Settings that are switched off stay in the list, since the k-th setting of a kind belongs to
    // the k-th descriptor.
    const waiting = [...reservations];
    const holds = heldClaims(pnp.settings).map(
      (slot) => (slot.size > 0 && waiting.shift()) || slot,
    );
    const canMove = hasChoices && canBeSet && !refusesSettings && reservations.length > 0;
    return { pnp, holds, options: canMove ? options : undefined };
  }
  const excluded = (status: "off" | "left-out", why: string) => ({
    pnp,
    holds: [],
    exclusion: { status, reason: `${label} ${why}` },
  });
  if (wishes.skip) return excluded("off", "is skipped");
  if (hasChoices && !canBeSet)
    return excluded("off", "is switched off, and the firmware offers no way to set it");
  if (canBeSet && refusesSettings)
    return excluded("left-out", "is switched off, and the firmware fails when asked to set it");
  const needsSetUp = hasChoices && !capabilities.write;
  const isPlanned = canBeSet && (hasChoices || capabilities.write);
  return {
    pnp,
    holds: [],
    held: wishes.pin && atPowerOn,
    options: isPlanned ? options : undefined,
    needsSetUp,
  };
}
