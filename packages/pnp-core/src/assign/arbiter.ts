import type { PcResources } from "@plugbus/pc-resources";
import { contains } from "@plugbus/pnp-format";
import { findClashes, type Clash, type Claim, type Reservation } from "@plugbus/resource-solver";
import type { Assigner, Assignment, Candidate, Refusal } from "./assigner.js";

/** What the arbiter needs to know of a device. */
export interface Contender {
  /** What it keeps from all other devices, active or not. */
  holdings(): readonly Reservation[];
  /** What it has been set to take at the next boot. */
  readonly nextBootHoldings: readonly Reservation[];
  /** Its needs, if it has nothing yet and may ask later. */
  waitingCandidate(): Candidate | undefined;
}

/** Knows everything that is held, claimed or reserved, and has the assigner choose around it. */
export class Arbiter {
  assigner: Assigner;
  /** In bus order. */
  readonly contenders: Set<Contender> = new Set();
  readonly reservations: Set<Reservation> = new Set();
  readonly irqLine: PcResources["irqLine"];
  readonly #registries: PcResources;

  constructor(assigner: Assigner, registries: PcResources) {
    this.assigner = assigner;
    this.irqLine = registries.irqLine;
    this.#registries = registries;
  }

  /** Chooses for one device, with regard to all that wait. `extra` is taken too, for this once. */
  assign(
    device: Contender,
    target: Candidate,
    extra: readonly Reservation[],
  ): Assignment | Refusal {
    const waiting = [...this.contenders].flatMap((other) =>
      other === device ? target : (other.waitingCandidate() ?? []),
    );
    return this.assigner.assign({ target, waiting, reservations: this.#taken(device, extra) });
  }

  /** Chooses what a device is to have after a reboot, when others will have their stored settings. */
  assignForNextBoot(device: Contender, target: Candidate): Assignment | Refusal {
    const reservations = this.#taken(device, [], (other) =>
      other.nextBootHoldings.length > 0 ? other.nextBootHoldings : other.holdings(),
    );
    return this.assigner.assign({ target, waiting: [target], reservations });
  }

  clashes(claim: Claim, except?: Contender): Clash[] {
    return findClashes(claim, this.#taken(except, []));
  }

  #taken(
    except: Contender | undefined,
    extra: readonly Reservation[],
    holdingsOf = (device: Contender) => device.holdings(),
  ): Reservation[] {
    const taken = [...this.reservations, ...extra];
    for (const device of this.contenders) if (device !== except) taken.push(...holdingsOf(device));
    // A driver's claim on its own device's resources says nothing new, and would spoil the plan.
    for (const { kind, start, size, name, device } of this.#registries.holdings()) {
      const claim = { kind, start, size, holder: device ? `${name} (${device})` : name };
      if (!taken.some((known) => contains(known, claim))) taken.push(claim);
    }
    return taken;
  }
}
