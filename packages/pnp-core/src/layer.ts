import {
  KernelError,
  runSteps,
  undoneBy,
  wait,
  type Bus,
  type MaybePromise,
  type RegisteredDriver,
  type Registration,
  type Kernel,
} from "@plugbus/driver-core";
import { pcResources } from "@plugbus/pc-resources";
import type { Claim, Clash, Reservation } from "@plugbus/resource-solver";
import { Arbiter } from "./assign/arbiter.js";
import type { Assigner } from "./assign/assigner.js";
import { recordOf } from "./devices/device-record.js";
import type { PnpCard, PnpDevice } from "./devices/types.js";
import { addPnpBus } from "./drivers/bus.js";
import { cardDriverOnBus, type PnpCardDriver, type PnpCardId } from "./drivers/card-driver.js";
import { asBusDriver, type PnpDeviceId, type PnpDriver } from "./drivers/device-driver.js";
import { DeviceNames } from "./ids/device-names.js";
import { hasId, matchesId } from "./ids/match.js";
import { ProtocolRecord, type LayerParts, type PnpProtocol } from "./protocol.js";

/** The Plug and Play layer of one kernel: `kernel.get(pnpLayer)`. */
export interface PnpLayer {
  /** For notifiers and `autoprobe`. */
  readonly bus: Pick<Bus<PnpDevice>, "addNotifier" | "addInterface" | "autoprobe">;
  /** What chooses resources. It may be replaced at any time. */
  assigner: Assigner;
  /** By number. */
  readonly protocols: readonly PnpProtocol[];
  /** Those of every protocol, in the order of the protocols. */
  readonly devices: readonly PnpDevice[];
  readonly cards: readonly PnpCard[];
  /** All that `reserve` keeps from devices, with what the command line reserves. */
  readonly reservations: readonly Reservation[];

  addProtocol(name: string): PnpProtocol;
  addDriver<Id extends PnpDeviceId, State>(driver: PnpDriver<Id, State>): RegisteredDriver;
  addCardDriver<Id extends PnpCardId, State>(driver: PnpCardDriver<Id, State>): RegisteredDriver;
  /** The first card whose id fits, or the first after `after`. */
  findCard(id: string, after?: PnpCard): PnpCard | undefined;
  /** The first device with an id that fits, optionally on one card or after another device. */
  findDevice(
    id: string,
    where?: { readonly card?: PnpCard | undefined; readonly after?: PnpDevice | undefined },
  ): PnpDevice | undefined;
  /** Keeps a resource from PnP devices, in its holder's name. Drivers may still claim it. */
  reserve(reservation: Reservation): Registration;
  /** All that is in the way of a resource: reservations, devices' values and drivers' claims. */
  clashes(claim: Claim): Clash[];
  /** Names devices from the text of a pnp.ids or eisa.ids file. */
  addNames(text: string): Registration;
}

export class Layer implements PnpLayer {
  readonly #parts: LayerParts;
  readonly #protocols = new Map<number, PnpProtocol>();

  constructor(kernel: Kernel, assigner: Assigner) {
    const arbiter = new Arbiter(assigner, kernel.get(pcResources));
    const bus = addPnpBus(kernel);
    this.#parts = { kernel, bus, arbiter, names: new DeviceNames() };
    // The first notifier, so every other listener finds the device complete.
    bus.addNotifier((event, node) => {
      const device = recordOf(node.data);
      if (event === "add-device") {
        device.node = node;
        arbiter.contenders.add(device.configurator);
      } else if (event === "removed-device") {
        arbiter.contenders.delete(device.configurator);
      }
    });
  }

  get bus(): PnpLayer["bus"] {
    return this.#parts.bus;
  }

  get assigner(): Assigner {
    return this.#parts.arbiter.assigner;
  }

  set assigner(assigner: Assigner) {
    this.#parts.arbiter.assigner = assigner;
  }

  get protocols(): PnpProtocol[] {
    return [...this.#protocols.values()].sort((a, b) => a.number - b.number);
  }

  get devices(): PnpDevice[] {
    return this.protocols.flatMap(({ devices }) => devices);
  }

  get cards(): PnpCard[] {
    return this.protocols.flatMap(({ cards }) => cards);
  }

  get reservations(): Reservation[] {
    return [...this.#parts.arbiter.reservations];
  }

  addProtocol(name: string): PnpProtocol {
    if (this.protocols.some((other) => other.name === name)) {
      throw new KernelError("EEXIST", `there is a protocol ${name} already`, { protocol: name });
    }
    let number = 0;
    while (this.#protocols.has(number)) number++;
    const protocol = new ProtocolRecord(this.#parts, name, number, () =>
      this.#protocols.delete(number),
    );
    this.#protocols.set(number, protocol);
    return protocol;
  }

  addDriver<Id extends PnpDeviceId, State>(driver: PnpDriver<Id, State>): RegisteredDriver {
    return this.#parts.bus.addDriver(asBusDriver(driver));
  }

  addCardDriver<Id extends PnpCardId, State>(driver: PnpCardDriver<Id, State>): RegisteredDriver {
    return this.#parts.bus.addDriver(cardDriverOnBus(driver));
  }

  findCard(id: string, after?: PnpCard): PnpCard | undefined {
    return following(this.cards, after).find((card) => matchesId(id, card.id));
  }

  findDevice(
    id: string,
    { card, after }: Parameters<PnpLayer["findDevice"]>[1] = {},
  ): PnpDevice | undefined {
    return following(card?.devices ?? this.devices, after).find((device) => hasId(device, id));
  }

  reserve(reservation: Reservation): Registration {
    const { reservations } = this.#parts.arbiter;
    const entry = { ...reservation };
    reservations.add(entry);
    return undoneBy(() => reservations.delete(entry));
  }

  clashes(claim: Claim): Clash[] {
    return this.#parts.arbiter.clashes(claim);
  }

  addNames(text: string): Registration {
    return undoneBy(this.#parts.names.add(text));
  }

  /** Removes the protocols, the last one first, and then the bus. */
  dispose(): MaybePromise<void> {
    const { bus } = this.#parts;
    const protocols = this.protocols.toReversed();
    return runSteps(
      (function* () {
        for (const part of [...protocols, bus]) yield* wait(part.dispose());
      })(),
    );
  }
}

function following<Item>(items: readonly Item[], after: Item | undefined): readonly Item[] {
  return after === undefined ? items : items.slice(items.indexOf(after) + 1);
}
