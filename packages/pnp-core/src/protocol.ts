import {
  KernelError,
  Registration,
  undoneBy,
  type Device,
  type Kernel,
  type MaybePromise,
} from "@plugbus/driver-core";
import { hexDigits } from "@plugbus/pnp-format";
import type { Arbiter } from "./assign/arbiter.js";
import { CardRecord } from "./devices/card-record.js";
import { DeviceRecord } from "./devices/device-record.js";
import type { PnpCard, PnpCardSpec, PnpDevice, PnpDeviceSpec } from "./devices/types.js";
import type { PnpBus } from "./drivers/bus.js";
import type { DeviceNames } from "./ids/device-names.js";
import { logSettings } from "./text/settings.js";

/** A registered way of finding and setting devices. Disposing it unbinds and removes them. */
export interface PnpProtocol extends Registration {
  readonly name: string;
  /** The lowest that was free: its directory is `pnp<number>`, and its devices' names start with it. */
  readonly number: number;
  readonly node: Device;
  /** In the order of adding, those on cards included. */
  readonly devices: readonly PnpDevice[];
  readonly cards: readonly PnpCard[];
  /** How many `retain` calls are outstanding. */
  readonly uses: number;

  addDevice(spec: PnpDeviceSpec): PnpDevice;
  addCard(spec: PnpCardSpec): PnpCard;
  /** Offers the devices that `add` adds to drivers only afterwards, so they are planned together. */
  together<Result>(add: () => Result): Result;
  /** Counts one use, until the result is disposed. */
  retain(): Registration;
  /** Like `dispose`, but throws `EBUSY` while it has uses. */
  unregister(): MaybePromise<void>;
}

/** What the protocols of one kernel share. */
export interface LayerParts {
  readonly kernel: Kernel;
  readonly bus: PnpBus;
  readonly arbiter: Arbiter;
  readonly names: DeviceNames;
}

export class ProtocolRecord extends Registration implements PnpProtocol {
  readonly name: string;
  readonly number: number;
  readonly node: Device;
  readonly devices: DeviceRecord[] = [];
  readonly cards: CardRecord[] = [];
  uses = 0;
  readonly #layer: LayerParts;
  /** The devices that have yet to be offered to drivers, while `together` runs. */
  #unoffered: DeviceRecord[] | undefined;

  constructor(layer: LayerParts, name: string, number: number, onGone: () => void) {
    super();
    this.#layer = layer;
    this.name = name;
    this.number = number;
    this.node = layer.kernel.addDevice({ name: `pnp${number}`, release: onGone });
  }

  addDevice(spec: PnpDeviceSpec): PnpDevice {
    return this.together(() => this.#addDevice(spec, undefined));
  }

  addCard(spec: PnpCardSpec): PnpCard {
    checkNumbers([spec]);
    checkNumbers(spec.devices);
    const name = this.#prefix + hexDigits(spec.number, 2);
    const card: CardRecord = new CardRecord(name, spec, this.node, () => drop(this.cards, card));
    this.cards.push(card);
    this.together(() => {
      for (const device of spec.devices) this.#addDevice(device, card);
    });
    return card;
  }

  together<Result>(add: () => Result): Result {
    if (this.#unoffered) return add();
    const { bus } = this.#layer;
    const { autoprobe } = bus;
    const added: DeviceRecord[] = (this.#unoffered = []);
    bus.autoprobe = false;
    try {
      return add();
    } finally {
      bus.autoprobe = autoprobe;
      this.#unoffered = undefined;
      if (autoprobe) for (const { node } of added) void node.probe();
    }
  }

  retain(): Registration {
    if (this.node.state === "removed") throw new KernelError("ENODEV", `${this.name} has gone`);
    this.uses++;
    return undoneBy(() => this.uses--);
  }

  unregister(): MaybePromise<void> {
    const { name, uses } = this;
    if (uses === 0) return this.dispose();
    throw new KernelError("EBUSY", `${name} is in use`, { protocol: name, uses });
  }

  dispose(): MaybePromise<void> {
    return this.node.remove();
  }

  get #prefix(): string {
    return `${hexDigits(this.number, 2)}:`;
  }

  #addDevice(spec: PnpDeviceSpec, card: CardRecord | undefined): DeviceRecord {
    checkNumbers([spec]);
    const { kernel, bus, arbiter, names } = this.#layer;
    const prefix = card ? `${card.name}.` : this.#prefix;
    const home = { protocol: this.name, card, prefix, arbiter, names, kernelLog: kernel.log };
    const device = new DeviceRecord(spec, home);
    const lists = card ? [this.devices, card.devices] : [this.devices];
    bus.addDevice({
      name: device.name,
      parent: (card ?? this).node,
      data: device,
      release() {
        device.hardware.gone = true;
        for (const list of lists) drop(list, device);
      },
    });
    for (const list of lists) list.push(device);
    this.#unoffered?.push(device);
    logSettings(device.log, device.settings);
    return device;
  }
}

function checkNumbers(specs: readonly { readonly number: number }[]): void {
  const seen = new Set<number>();
  for (const { number } of specs) {
    if (!Number.isInteger(number) || number < 0) {
      throw new KernelError("EINVAL", `${number} cannot number a card or device`, { number });
    }
    if (seen.has(number)) {
      throw new KernelError("EEXIST", `two devices have the number ${number}`, { number });
    }
    seen.add(number);
  }
}

function drop<Item>(list: Item[], item: Item): void {
  list.splice(list.indexOf(item), 1);
}
