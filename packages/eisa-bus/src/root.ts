import {
  KernelError,
  runSteps,
  wait,
  type Device,
  type DeviceClass,
  type MaybePromise,
  type Registration,
  type Scope,
  type Steps,
} from "@plugbus/driver-core";
import { pcResources, type PcResources } from "@plugbus/pc-resources";
import { hex, hexDigits, type Resource } from "@plugbus/pnp-format";
import type { EisaCard } from "./device.js";
import { eisaRegions, readEnabled, readSignature, SLOT_PORTS } from "./slot.js";

/** A stretch of slots that is probed as one bus. */
export interface EisaRootOptions {
  /** The device that the slots hang from, such as a bridge. */
  readonly parent: Device;
  /** The first port of slot 0. By default 0. */
  readonly base?: number | undefined;
  /** How many slots follow slot 0. By default 8. */
  readonly slotCount?: number | undefined;
  /** By default 0xffffffff. */
  readonly dmaMask?: number | undefined;
  /** Probe the slots even if slot 0 is empty or its ports are taken. */
  readonly forceProbe?: boolean | undefined;
  /** Card names by upper-case id, as `parseIdNames` reads them from an eisa.ids file. */
  readonly names?: ReadonlyMap<string, string> | undefined;
}

export interface EisaRoot {
  /** The lowest number that was free. It starts the names of the root's devices. */
  readonly busNumber: number;
}

/** The parameters of the bus module. */
export interface ProbeSettings {
  readonly enabled: readonly number[];
  readonly disabled: readonly number[];
  readonly priming: boolean;
}

interface Surroundings {
  readonly owner: Scope;
  readonly bus: DeviceClass<EisaCard>;
  readonly settings: ProbeSettings;
  readonly others: readonly Root[];
}

const MAINBOARD = 0;
const USUAL_SLOT_COUNT = 8;
const PORT_COUNT = 0x1_0000;

function announcement({ slot, id, enabled, forced }: EisaCard): string {
  if (slot === MAINBOARD) return `Mainboard ${id} detected`;
  const forcedState = enabled ? " (forced enabled)" : " (forced disabled)";
  const ownState = enabled ? "" : " (disabled)";
  return `slot ${slot}: ${id} detected${forced ? forcedState : ownState}`;
}

export class Root implements EisaRoot {
  readonly busNumber: number = 0;
  readonly #base: number;
  readonly #slotCount: number;
  readonly #options: EisaRootOptions;
  readonly #around: Surroundings;
  readonly #resources: PcResources;
  readonly #cards = new Map<number, Registration & { readonly id: string }>();

  constructor(around: Surroundings, options: EisaRootOptions) {
    const { base = 0, slotCount = USUAL_SLOT_COUNT } = options;
    this.#base = base;
    this.#slotCount = slotCount;
    this.#options = options;
    this.#around = around;
    this.#resources = around.owner.kernel.get(pcResources);
    const isWhole = [base / SLOT_PORTS, slotCount].every((n) => Number.isInteger(n) && n >= 0);
    if (!isWhole || this.#end > PORT_COUNT) {
      const message = `a PC has no room for slots 0 to ${slotCount} at port ${hex(base)}`;
      throw new KernelError("EINVAL", message, { base, slotCount });
    }
    const rival = around.others.find((other) => other.#base < this.#end && base < other.#end);
    if (rival) {
      const message = `the slots from port ${hex(base)} overlap EISA bus ${rival.busNumber}`;
      options.parent.log.warn(message);
      throw new KernelError("EBUSY", message, { base, busNumber: rival.busNumber });
    }
    while (around.others.some(({ busNumber }) => busNumber === this.busNumber)) this.busNumber++;
  }

  probe(): void {
    const { parent, forceProbe } = this.#options;
    parent.log.info(`Probing EISA bus ${this.busNumber}`);
    const mainboard = this.#probeSlot(MAINBOARD);
    if (mainboard !== "found" && !forceProbe) {
      const code = mainboard === "taken" ? "EBUSY" : "ENODEV";
      throw new KernelError(code, `no mainboard can be read on EISA bus ${this.busNumber}`);
    }
    const count = this.#cardSlots().filter((slot) => this.#probeSlot(slot) === "found").length;
    parent.log.info(`EISA: Detected ${count} card${count === 1 ? "" : "s"}`);
  }

  rescan(): MaybePromise<void> {
    return runSteps(this.#rescan());
  }

  removeCards(): MaybePromise<void> {
    return runSteps(this.#remove([...this.#cards.keys()].reverse()));
  }

  get #end(): number {
    return this.#baseOf(this.#slotCount + 1);
  }

  #baseOf(slot: number): number {
    return this.#base + slot * SLOT_PORTS;
  }

  #cardSlots(): number[] {
    return Array.from({ length: this.#slotCount }, (_, index) => index + 1);
  }

  #signature(slot: number): string | undefined {
    const { ports } = this.#resources.host;
    return readSignature(ports, this.#baseOf(slot), this.#around.settings.priming);
  }

  *#rescan(): Steps {
    for (const slot of this.#cardSlots()) {
      const known = this.#cards.get(slot);
      if (known && known.id === this.#signature(slot)) continue;
      if (known) {
        yield* this.#remove([slot]);
        this.#options.parent.log.info(`EISA: slot ${slot}: ${known.id} removed`);
      }
      if (!this.#cards.has(slot)) this.#probeSlot(slot);
    }
  }

  *#remove(slots: readonly number[]): Steps {
    for (const slot of slots) {
      try {
        yield* wait(this.#cards.get(slot)?.dispose());
      } finally {
        this.#cards.delete(slot);
      }
    }
  }

  #probeSlot(slot: number): "found" | "empty" | "taken" {
    const regions = eisaRegions(this.#baseOf(slot), slot === MAINBOARD ? "mainboard" : "card");
    // Reading ports that are somebody else's could upset that device.
    if (regions.some((region) => this.#resources.holdersOf(region).length > 0)) {
      this.#options.parent.log.warn(
        slot === MAINBOARD
          ? "EISA: Cannot allocate resource for mainboard"
          : `Cannot allocate resource for EISA slot ${slot}`,
      );
      return "taken";
    }
    const id = this.#signature(slot);
    if (id === undefined) return "empty";
    this.#add(this.#describe(slot, id, regions));
    return "found";
  }

  #describe(slot: number, id: string, regions: readonly Resource[]): EisaCard {
    const { busNumber } = this;
    const { names, dmaMask = 0xffff_ffff } = this.#options;
    const { settings } = this.#around;
    const base = this.#baseOf(slot);
    const isListed = (list: readonly number[]): boolean => list.includes(busNumber * 256 + slot);
    const [forcedOn, forcedOff] = [isListed(settings.enabled), isListed(settings.disabled)];
    const enabled = !forcedOff && (forcedOn || readEnabled(this.#resources.host.ports, base));
    const name = names?.get(id) ?? `EISA device ${id}`;
    const forced = forcedOn || forcedOff;
    return { id, name, busNumber, slot, base, regions, enabled, forced, dmaMask };
  }

  #add(card: EisaCard): void {
    const { owner, bus } = this.#around;
    const { id, slot, busNumber } = card;
    const name = `${hexDigits(busNumber, 2)}:${hexDigits(slot, 2)}`.toUpperCase();
    const registration = owner.allOrNothing(() => {
      for (const region of card.regions) {
        this.#resources.claim(owner, region, { name: card.name, busy: slot === MAINBOARD });
      }
      owner.kernel.log.info(`eisa ${name}: EISA: ${announcement(card)}`);
      owner.use(bus.addDevice({ name, parent: this.#options.parent, data: card }));
      return { id };
    });
    this.#cards.set(slot, registration);
  }
}
