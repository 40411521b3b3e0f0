import {
  andThen,
  KernelError,
  Registration,
  toKernelError,
  undoneBy,
  type Device,
  type Logger,
  type MaybePromise,
} from "@plugbus/driver-core";
import {
  hexDigits,
  normalizePnpId,
  plainResource,
  printable,
  type DeviceOptions,
  type Resource,
} from "@plugbus/pnp-format";
import type { Reservation } from "@plugbus/resource-solver";
import type { Arbiter } from "../assign/arbiter.js";
import type { DeviceNames } from "../ids/device-names.js";
import { applyQuirks } from "../quirks/apply.js";
import { meetsPin } from "../settings/match.js";
import type { Setting } from "../settings/setting.js";
import { Configurator } from "./configurator.js";
import { Hardware } from "./hardware.js";
import type { PnpCapabilities, PnpCard, PnpDevice, PnpDeviceSpec, PnpWishes } from "./types.js";

/** Where a device belongs, and what all devices share. */
export interface DeviceHome {
  readonly protocol: string;
  readonly card: PnpCard | undefined;
  /** What its name starts with, ahead of its own number. */
  readonly prefix: string;
  readonly arbiter: Arbiter;
  readonly names: DeviceNames;
  readonly kernelLog: Logger;
}

/** Every `PnpDevice` is a record; the interface only hides what is the layer's own business. */
export function recordOf(device: PnpDevice): DeviceRecord {
  if (device instanceof DeviceRecord) return device;
  throw new KernelError("EINVAL", `${device.name} was not added by a protocol`);
}

export class DeviceRecord extends Registration implements PnpDevice {
  readonly name: string;
  readonly number: number;
  ids: readonly string[];
  readonly card: PnpCard | undefined;
  readonly protocol: string;
  readonly options: DeviceOptions;
  readonly reportedOptions: DeviceOptions;
  readonly damage: string | undefined;
  readonly capabilities: PnpCapabilities;
  readonly hardware: Hardware;
  readonly configurator: Configurator;
  /** Set as it joins the bus, before anything hears of it. */
  node!: Device<PnpDevice>;
  wishes: PnpWishes = {};
  problem: string | undefined;
  /** The driver that has it without being bound to it. */
  claimant: string | undefined;
  readonly #ownDescription: string;
  readonly #names: DeviceNames;

  constructor(spec: PnpDeviceSpec, home: DeviceHome) {
    super();
    const { number, control } = spec;
    this.name = home.prefix + hexDigits(number, 2);
    this.number = number;
    this.ids = spec.ids.map((id) => normalizePnpId(id) ?? printable(id));
    this.card = home.card;
    this.protocol = home.protocol;
    this.#ownDescription = printable(spec.description ?? "");
    this.#names = home.names;
    this.capabilities = {
      read: control.get !== undefined,
      write: control.set !== undefined,
      writeNextBoot: control.setNextBoot !== undefined,
      disable: control.disable !== undefined,
      configurable: spec.configurable ?? true,
      removable: spec.removable ?? false,
    };

    const { options, notes } = applyQuirks(this.ids, spec.options);
    for (const note of notes) home.kernelLog.info(`pnp ${this.name}: ${note}`);
    this.options = options;
    this.reportedOptions = spec.options;
    this.damage = spec.damage;
    this.hardware = new Hardware(this.name, control, options);
    this.configurator = new Configurator(this, this.hardware, home.arbiter, spec.configuration);
  }

  get description(): string {
    return this.#ownDescription || this.#names.of(this.ids, this.card?.description);
  }

  get label(): string {
    return `${this.name} (${this.description})`;
  }

  get log(): Logger {
    return this.node.log;
  }

  get active(): boolean {
    return this.configurator.active;
  }

  get settings(): readonly Setting[] {
    return this.configurator.settings;
  }

  get resources(): Resource[] {
    return this.reservations.map(plainResource);
  }

  get reservations(): readonly Reservation[] {
    return this.configurator.holdings();
  }

  /** The driver that has it, by binding or by claim. */
  get user(): string | undefined {
    return this.node.driver?.name ?? this.claimant;
  }

  addId(id: string): MaybePromise<void> {
    const normal = normalizePnpId(id);
    if (normal === undefined) {
      const message = `${JSON.stringify(id)} is not three capitals and four hex digits`;
      throw new KernelError("EINVAL", message, { device: this.name, id });
    }
    if (this.ids.includes(normal)) return;
    this.ids = [...this.ids, normal];
    if (this.node.kernel.findBus("pnp")?.autoprobe)
      return andThen(this.node.probe(), () => undefined);
  }

  activate(): void {
    this.assigning(() => this.configurator.activate());
  }

  disable(): void {
    if (this.node.state === "bound") this.requireUnused();
    this.configurator.withdraw();
  }

  /** Runs a step that chooses resources, and keeps the reason if it fails. */
  assigning(step: () => void): void {
    try {
      step();
      this.problem = undefined;
    } catch (error) {
      this.problem = toKernelError(error).message;
      // The kernel logs the error of a probe itself.
      if (this.node.state !== "probing") this.log.error(this.problem);
      throw error;
    }
  }

  setWishes(wishes: PnpWishes): void {
    this.wishes = wishes;
    const { configurator, capabilities } = this;
    const { pin, skip } = wishes;
    const isAgainst = skip === true || (pin && !meetsPin(this.options, this.settings, pin));
    if (!isAgainst || this.settings.length === 0) return;
    const canBeSet =
      capabilities.write && capabilities.configurable && this.options.entries.length > 0;
    const canMove = capabilities.disable && (skip === true || canBeSet);
    if (this.active && (this.user !== undefined || !canMove)) {
      this.log.warn(`cannot be ${skip ? "skipped" : "moved to its pinned values"} while it runs`);
      return;
    }
    try {
      configurator.disable();
      configurator.clear();
    } catch (error) {
      this.log.warn(`stays as it is: ${toKernelError(error).message}`);
    }
  }

  claim(holder: string): Registration {
    this.requireUnused();
    this.claimant = holder;
    return undoneBy(() => (this.claimant = undefined));
  }

  requireUnused(): void {
    const { name, user } = this;
    if (user === undefined) return;
    throw new KernelError("EBUSY", `${name} is in use by ${user}`, { device: name, holder: user });
  }

  remove(): MaybePromise<void> {
    this.requireUnused();
    return this.dispose();
  }

  unplug(): MaybePromise<void> {
    this.hardware.gone = true;
    return this.dispose();
  }

  dispose(): MaybePromise<void> {
    return this.node.remove();
  }
}
