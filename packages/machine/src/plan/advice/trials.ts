import { applyChanges, type Change, type MachineDescription } from "@plugbus/machine-description";
import { overlaps, type Resource } from "@plugbus/pnp-format";
import { readPortCandidates } from "@plugbus/isapnp-protocol";
import { Platform } from "../../survey/platform.js";
import type { Survey } from "../../survey/types.js";
import { findOutcome, type Outcome } from "../outcome.js";
import type { PlanOptions } from "../types.js";

/** Plans changed versions of one machine, within one budget. */
export class Trials {
  readonly #description: MachineDescription;
  readonly #platform: Platform;
  readonly #options: PlanOptions;
  readonly #tried = new Map<string, Outcome | undefined>();
  #budget: number;

  constructor(
    description: MachineDescription,
    platform: Platform,
    options: PlanOptions,
    budget: number,
  ) {
    this.#description = description;
    this.#platform = platform;
    this.#options = options;
    this.#budget = budget;
  }

  /** Undefined once the budget has run out. */
  after(changes: readonly Change[]): Outcome | undefined {
    const key = JSON.stringify(changes);
    if (!this.#tried.has(key) && this.#budget > 0) {
      const changed = applyChanges(this.#description, changes);
      const platform = changes.some((change) => this.needsNewScan(change))
        ? Platform.trial(changed, this.#options.nvram)
        : this.#platform;
      this.#tried.set(key, this.plan(platform.survey(changed, this.#options.quirks)));
    }
    return this.#tried.get(key);
  }

  /** Skips tie-breaking, which does not affect which devices work. */
  plan(survey: Survey): Outcome | undefined {
    if (this.#budget <= 0) return undefined;
    const outcome = findOutcome(survey, {
      ...this.#options,
      budget: this.#budget,
      ignoreTies: true,
    });
    // Surveying again and looking for conflicts is work too.
    const { allocation, devices, reservations } = outcome;
    this.#budget -= allocation.work + 1500 * devices.length + 4 * reservations.length ** 2;
    return outcome;
  }

  /**
   * Whether a change could alter the result of the kernel's scan, such as the read port or the
   * state of a device.
   */
  needsNewScan(change: Change): boolean {
    if (change.type === "cmdline") return true;
    if (change.type === "require") return false;
    const { isa, isapnp, isapnpConf, eisa } = this.#description;
    const last = this.#platform.readPort ?? Infinity;
    const tried = [...readPortCandidates().filter((port) => port < last), last];
    const isOnProbedPort = (resource: Resource): boolean =>
      resource.kind === "io" &&
      (eisa !== undefined ||
        (isapnp.length > 0 && last === Infinity) ||
        tried.some((start) => overlaps(resource, { kind: "io", start, size: 1 })));
    if (change.type === "free") return isOnProbedPort(change.resource);
    const { section, index } = change.device;
    if (section === "isapnp")
      return (
        isapnpConf !== undefined || (isapnp[index]?.devices.some(({ active }) => active) ?? false)
      );
    const moved = change.type === "move" ? change.resources : [];
    return section !== "isa" || [...(isa[index]?.resources ?? []), ...moved].some(isOnProbedPort);
  }
}
