import { KernelError, type ErrorCode, type Evidence, type Logger } from "@plugbus/driver-core";
import { formatResource, overlaps, type DeviceOptions } from "@plugbus/pnp-format";
import { describeClash, findClashes, type Pin, type Reservation } from "@plugbus/resource-solver";
import type { Arbiter, Contender } from "../assign/arbiter.js";
import type { Assignment, Candidate, Refusal } from "../assign/assigner.js";
import { closestSets, setsOf, settingsNotOffered } from "../settings/match.js";
import type { Setting } from "../settings/setting.js";
import { formatSetting, logSettings } from "../text/settings.js";
import type { Hardware } from "./hardware.js";
import { holdingsOf, wiredSettings } from "./holdings.js";
import type { DeviceConfiguration, PnpCapabilities, PnpWishes } from "./types.js";

/** How often other ports are tried after the hardware has found the chosen ones in use. */
const MOST_CONFLICTS = 32;

export interface Subject {
  readonly name: string;
  /** What messages about other devices call it. */
  readonly label: string;
  readonly ids: readonly string[];
  readonly options: DeviceOptions;
  readonly capabilities: PnpCapabilities;
  readonly wishes: PnpWishes;
  readonly damage: string | undefined;
  readonly log: Logger;
}

/** The resources of one device, and every way to change them. A failure leaves it usable. */
export class Configurator implements Contender {
  active: boolean;
  nextBootHoldings: readonly Reservation[] = [];
  /** Switched off on purpose, so nothing is set aside for it. */
  #withdrawn = false;
  /** From the hardware or from a user. Unlike a choice, they outlast `disable`. */
  #kept: readonly Setting[];
  /** While these are the kept values, they are checked again at activation. */
  #setByHand: readonly Setting[] | undefined;
  #choice: Assignment | undefined;
  #holdings: readonly Reservation[] | undefined;
  readonly #device: Subject;
  readonly #hardware: Hardware;
  readonly #arbiter: Arbiter;

  constructor(device: Subject, hardware: Hardware, arbiter: Arbiter, found?: DeviceConfiguration) {
    this.#device = device;
    this.#hardware = hardware;
    this.#arbiter = arbiter;
    this.active = found?.active ?? false;
    this.#kept = found?.settings ?? [];
  }

  get settings(): readonly Setting[] {
    return this.#choice?.settings ?? this.#kept;
  }

  get assignment(): Assignment {
    const settings = this.#kept;
    return (
      this.#choice ?? { set: closestSets(this.#device.options, settings)[0] ?? null, settings }
    );
  }

  holdings(): readonly Reservation[] {
    return (this.#holdings ??= this.#holdingsOf(this.settings, this.#choice?.set));
  }

  waitingCandidate(): Candidate | undefined {
    const { capabilities, wishes, damage } = this.#device;
    // The needs of a damaged device are not known, so no other device goes without for its sake.
    if (damage !== undefined) return undefined;
    const mayAsk = capabilities.configurable && capabilities.write && !wishes.skip;
    const hasNothing = !this.active && this.settings.length === 0;
    return mayAsk && hasNothing && !this.#withdrawn ? this.#candidate([], wishes.pin) : undefined;
  }

  clear(): void {
    this.#record([], undefined);
  }

  /** Keeps values by hand. They must be free, and should be among the options. */
  keep(settings: readonly Setting[]): void {
    const { options, log } = this.#device;
    this.#requireFree(settings);
    this.#record(settings, undefined);
    this.#setByHand = settings;
    logSettings(log, settings);
    for (const setting of settingsNotOffered(options, this.assignment.set, settings)) {
      log.warn(`${formatSetting(setting)} is not among the device's options`);
    }
  }

  /** Takes over what the hardware is set to. */
  reread(): void {
    const found = this.#hardware.get();
    if (!found) return;
    this.active = found.active;
    this.#record(found.settings, undefined);
    logSettings(this.#device.log, found.settings);
  }

  /** Chooses anew whatever is not kept. */
  fill(): void {
    this.#require("configurable");
    this.#record(this.#kept, undefined);
    this.#record(this.#kept, this.#choose(this.#kept, this.#device.wishes.pin, []));
  }

  activate(): void {
    if (this.active) return;
    this.#require("write");
    if (this.#kept === this.#setByHand) this.#requireFree(this.#kept);
    this.#record(this.#kept, undefined);
    this.#start(this.#kept, this.#device.wishes.pin);
  }

  /** Activates with one dependent set. If that set does not fit, nothing changes. */
  activateSet(set: number): void {
    this.#require("write");
    this.#start([], this.#pinTo(set));
  }

  storeSetForNextBoot(set: number): void {
    this.#require("configurable");
    this.#require("writeNextBoot");
    const target = this.#candidate([], this.#pinTo(set));
    const choice = this.#accept(this.#arbiter.assignForNextBoot(this, target));
    this.#hardware.setNextBoot(choice);
    this.nextBootHoldings = this.#holdingsOf(choice.settings, choice.set);
    const values = choice.settings.map(formatSetting).join(", ");
    this.#device.log.info(`from the next boot: ${values}`);
  }

  disable(): void {
    if (!this.active) return;
    if (!this.#hardware.gone) this.#require("disable");
    this.#hardware.run("disable");
    this.active = false;
    this.#record(this.#kept, undefined);
    this.#device.log.info("disabled");
  }

  /** Disables it, and leaves it out of planning until it is asked for again. */
  withdraw(): void {
    this.disable();
    this.#withdrawn = true;
    this.#holdings = undefined;
  }

  #start(kept: readonly Setting[], pin: Pin | undefined): void {
    const { capabilities, log } = this.#device;
    if (!capabilities.configurable) throw this.#error("EBUSY", LACKS.configurable);
    let choice = this.#choose(kept, pin, []);
    if (capabilities.disable) this.disable();

    const discovered: Reservation[] = [];
    while (!this.active) {
      const resource = this.#hardware.findConflict(choice);
      if (!resource) break;
      const message = `an unknown device answers in ${formatResource(resource)}`;
      log.warn(message);
      if (!this.#arbiter.assigner.avoidsDiscoveredConflicts) break;
      if (kept.some((value) => overlaps(value, resource)) || discovered.length === MOST_CONFLICTS) {
        throw this.#error("EBUSY", message, { resource });
      }
      discovered.push({ ...resource, holder: "an unknown device" });
      choice = this.#choose(kept, pin, discovered);
    }

    this.#hardware.set(choice);
    this.active = true;
    this.#record(kept, choice);
    log.info("activated");
  }

  #choose(kept: readonly Setting[], pin: Pin | undefined, extra: Reservation[]): Assignment {
    this.#withdrawn = false;
    const taken = [...this.#holdingsOf(kept), ...extra];
    const choice = this.#accept(this.#arbiter.assign(this, this.#candidate(kept, pin), taken));
    logSettings(this.#device.log, choice.settings.slice(kept.length));
    return choice;
  }

  #accept(answer: Assignment | Refusal): Assignment {
    if (!("reason" in answer)) return answer;
    const { reason, rivals } = answer;
    const advice =
      rivals.length === 0
        ? ""
        : `. The plan favours ${rivals.join(", ")}, for which no driver has asked yet; ` +
          "to change that, mark this device as required, or skip or disable another";
    throw this.#error("EBUSY", `unable to assign resources: ${reason}${advice}`, {
      reason,
      rivals,
    });
  }

  #candidate(kept: readonly Setting[], pin: Pin | undefined): Candidate {
    const { label, options, wishes } = this.#device;
    return { name: label, options, pin, required: wishes.required, slot: wishes.slot, kept };
  }

  #pinTo(set: number): Pin {
    const sets = setsOf(this.#device.options);
    if (set < sets.length) return sets[set] === null ? {} : { set };
    throw this.#error("EINVAL", `there is no set ${set}; the last is ${sets.length - 1}`, { set });
  }

  #record(kept: readonly Setting[], choice: Assignment | undefined): void {
    this.#kept = kept;
    this.#choice = choice;
    this.#holdings = undefined;
  }

  #holdingsOf(settings: readonly Setting[], set?: number | null): Reservation[] {
    const { label, ids, options } = this.#device;
    const isDormant = !this.active && this.#withdrawn;
    const holder = isDormant ? `${label}, which is off but keeps its values until "clear"` : label;
    return holdingsOf(holder, options, wiredSettings(ids, settings, this.#arbiter.irqLine), set);
  }

  #requireFree(settings: readonly Setting[]): void {
    const claims = this.#holdingsOf(settings);
    for (const [position, claim] of claims.entries()) {
      const own = findClashes(claim, claims.slice(0, position)).filter(({ alias }) => !alias);
      const [clash] = [...this.#arbiter.clashes(claim, this), ...own];
      if (!clash) continue;
      const { wanted, holder, held } = clash;
      throw this.#error("EBUSY", describeClash(clash), { resource: wanted, holder, held });
    }
  }

  #require(capability: keyof typeof LACKS): void {
    this.#hardware.requirePresent();
    if (this.#device.capabilities[capability]) return;
    throw this.#error(capability === "configurable" ? "ENODEV" : "EINVAL", LACKS[capability]);
  }

  #error(code: ErrorCode, message: string, evidence: Evidence = {}): KernelError {
    return new KernelError(code, message, { ...evidence, device: this.#device.name });
  }
}

const LACKS = {
  configurable: "its resources cannot be configured",
  write: "it cannot be set at run time",
  writeNextBoot: "it keeps no settings for the next boot",
  disable: "it cannot be disabled",
};
