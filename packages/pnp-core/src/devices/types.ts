import type { Device, MaybePromise, Registration } from "@plugbus/driver-core";
import type { Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";
import type { Pin, Reservation, ShortSlot } from "@plugbus/resource-solver";
import type { Setting } from "../settings/setting.js";

/** What the hardware is set to. */
export interface DeviceConfiguration {
  readonly active: boolean;
  readonly settings: readonly Setting[];
}

/** `descriptors[i]` is the option that `settings[i]` answers, if there is one. */
export type SettingsOperation<Result = void> = (
  settings: readonly Setting[],
  descriptors: readonly (Descriptor | undefined)[],
) => Result;

/**
 * How a protocol reaches one device. What it cannot do for this device it leaves out. An operation
 * that fails throws, which users see as `EIO`.
 */
export interface DeviceControl {
  readonly get?: (() => DeviceConfiguration) | undefined;
  /** Writes the settings and switches the device on, now. */
  readonly set?: SettingsOperation | undefined;
  /** Stores settings for the next boot, and leaves the device as it is. */
  readonly setNextBoot?: SettingsOperation | undefined;
  readonly disable?: (() => void) | undefined;
  /** Tries settings on the inactive device, and returns one at which something else answers. */
  readonly findConflict?: SettingsOperation<Resource | undefined> | undefined;
  /** Runs after a bound device has been switched off for suspend. */
  readonly suspend?: (() => void) | undefined;
  /** Runs before its settings are written again. */
  readonly resume?: (() => void) | undefined;
}

/** What a protocol knows of a device that it has found. */
export interface PnpDeviceSpec {
  /** Its number in the protocol or on its card. */
  readonly number: number;
  /** Its own id, then the compatible ones. */
  readonly ids: readonly string[];
  /** What it calls itself. Without it, it is named by its ids. */
  readonly description?: string | undefined;
  /** As the hardware reports them; quirks are applied afterwards. */
  readonly options: DeviceOptions;
  /** How it was found. By default inactive, with no settings. */
  readonly configuration?: DeviceConfiguration | undefined;
  readonly control: DeviceControl;
  /** False if no resources may be chosen for it. By default true. */
  readonly configurable?: boolean | undefined;
  /** It may come and go at run time, as with a docking station. */
  readonly removable?: boolean | undefined;
  /** What could not be read, if that leaves its resources unknown. */
  readonly damage?: string | undefined;
}

/** What a protocol knows of a card that it has found. */
export interface PnpCardSpec {
  readonly number: number;
  readonly id: string;
  readonly serial: number;
  readonly description: string;
  readonly devices: readonly PnpDeviceSpec[];
}

export interface PnpCapabilities {
  readonly read: boolean;
  readonly write: boolean;
  readonly writeNextBoot: boolean;
  readonly disable: boolean;
  readonly configurable: boolean;
  readonly removable: boolean;
}

/** What the owner of the machine wants for a device. */
export interface PnpWishes {
  /** Values that it must get. */
  readonly pin?: Pin | undefined;
  /** It comes before any number of devices that are not required. */
  readonly required?: boolean | undefined;
  /** No resources are planned for it, and no driver activates it. */
  readonly skip?: boolean | undefined;
  /** Its card is in a short slot, so the solver gives it only what that slot carries. */
  readonly slot?: ShortSlot | undefined;
}

/** Disposing a device or card unbinds its drivers and removes it. */
export interface Removable extends Registration {
  /** Takes it out of the kernel. Throws `EBUSY` while a driver has it. */
  remove(): MaybePromise<void>;
  /** For hardware that has gone: unbinds and removes it without trying to switch it off. */
  unplug(): MaybePromise<void>;
}

/** One function of a card or of the board, whether or not a driver has it. */
export interface PnpDevice extends Removable {
  /** Its name on the bus, such as `01:02.00`. */
  readonly name: string;
  /** What its `name` file shows, such as "Game port". */
  readonly description: string;
  readonly number: number;
  /** Its own id, then the compatible ones. */
  readonly ids: readonly string[];
  readonly card: PnpCard | undefined;
  /** The name of the protocol that found it. */
  readonly protocol: string;
  /** Its place in the driver model. */
  readonly node: Device<PnpDevice>;
  /** With quirks applied. */
  readonly options: DeviceOptions;
  /** As the hardware reports them, without quirks. */
  readonly reportedOptions: DeviceOptions;
  /** What its protocol could not read, if that leaves its resources unknown. */
  readonly damage: string | undefined;
  readonly capabilities: PnpCapabilities;
  readonly wishes: PnpWishes;
  readonly active: boolean;
  /** Every slot, as its `resources` file lists them. */
  readonly settings: readonly Setting[];
  /** What it holds: the slots that are switched on, with their full lengths. */
  readonly resources: readonly Resource[];
  /** The same in its name, with the decode and sharing that say what they conflict with. */
  readonly reservations: readonly Reservation[];
  /** Why it could last not be given resources or be activated, until that succeeds. */
  readonly problem: string | undefined;

  /** Adds a compatible id, such as `PNP0501`, and offers the device to the drivers if it has none. */
  addId(id: string): MaybePromise<void>;
  /** Chooses what resources it lacks, and switches it on. `EBUSY` explains why none fit. */
  activate(): void;
  /** Switches it off, and leaves it out of planning until it is asked for again. */
  disable(): void;
  /** Replaces its wishes. If it is running against them and has no driver, it is switched off. */
  setWishes(wishes: PnpWishes): void;
  /** For a driver that does without the bus: keeps others from binding, changing or removing it. */
  claim(holder: string): Registration;
}

export interface PnpCard extends Removable {
  /** Its name in /sys, such as `01:02`. */
  readonly name: string;
  readonly description: string;
  readonly number: number;
  readonly id: string;
  readonly serial: number;
  readonly devices: readonly PnpDevice[];
  readonly node: Device;
}
