import type { MaybePromise } from "@plugbus/revocable";
import type { KernelError } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import type { Registration } from "../base/registration.js";
import type { Kernel } from "../kernel.js";
import type { Attributes } from "./attributes.js";
import type { RegisteredDriver } from "./driver.js";
import type { DeviceLink, LinkOptions } from "./link.js";
import type { UeventVariables } from "./uevents.js";

export type DeviceState = "unbound" | "probing" | "bound" | "unbinding" | "removed";

/** A character device's number, and its node in /dev. */
export interface DeviceNumber {
  readonly major: number;
  readonly minor: number;
  /** Below /dev. By default the device's name. */
  readonly nodeName?: string | undefined;
  /** By default 0o600. */
  readonly mode?: number | undefined;
}

export interface DeviceBasics<Data> {
  /** By default the bus's `devicePrefix` followed by `id`. */
  readonly name?: string | undefined;
  readonly id?: number | undefined;
  /** By default the bus's root device, if it has one. */
  readonly parent?: Device | undefined;
  /** Managed links to make before the first probe. */
  readonly suppliers?: readonly Device[] | undefined;
  readonly attributes?: Attributes<Device<Data>> | undefined;
  readonly number?: DeviceNumber | undefined;
  /** Runs once, when the device and its children have gone. */
  release?(device: Device<Data>): unknown;
}

/** `data` may be left out only where its type allows undefined. */
export type WithData<Data> = undefined extends Data
  ? { readonly data?: Data }
  : { readonly data: Data };

export type DeviceOptions<Data = undefined> = DeviceBasics<Data> & WithData<Data>;

/**
 * A device in the tree. Its transitions run strictly in the order in which they were asked for;
 * each returns a promise only if it has to wait. Disposing it removes it.
 */
export interface Device<Data = unknown> extends Registration {
  readonly kernel: Kernel;
  readonly name: string;
  /** Below /sys, such as `/devices/platform/eisa.0`. */
  readonly path: string;
  readonly data: Data;
  readonly parent: Device | undefined;
  readonly children: readonly Device[];
  /** The name of its bus or class. */
  readonly subsystemName: string | undefined;
  readonly state: DeviceState;
  /** Set from the start of a probe to the end of unbind. */
  readonly driver: RegisteredDriver | undefined;
  /** Why the last probe failed, until one succeeds. */
  readonly probeError: KernelError | undefined;
  readonly online: boolean;
  /** Writes to the kernel log with Linux's prefix: driver or bus, then device. */
  readonly log: Logger;
  /** If set, only the driver of this name matches, whatever the bus says. */
  driverOverride: string | undefined;

  /** Offers it to the bus's drivers in turn. Gives whether it ends up bound. */
  probe(): MaybePromise<boolean>;
  /** Binds it to one driver, or throws why not. `force` skips the bus's match. */
  bind(
    driver: RegisteredDriver | string,
    options?: { readonly force?: boolean },
  ): MaybePromise<void>;
  /** Unbinds its consumers and then itself. Does nothing if it is not bound. */
  unbind(): MaybePromise<void>;
  /** Unbinds it, removes its children and links, and takes it out of the tree. */
  remove(): MaybePromise<void>;
  /** Makes this device a consumer of `supplier`. A cycle is refused with `ELOOP` and its path. */
  linkTo(supplier: Device, options?: LinkOptions): DeviceLink;
  setOnline(online: boolean): MaybePromise<void>;
  /** Gives it another parent, or its default one, and sends a `move` uevent. A cycle is `ELOOP`. */
  moveTo(parent: Device | undefined): void;
  /** Adds files to its directory in /sys. A name that is taken is `EEXIST`. */
  addAttributes(attributes: Attributes<Device<Data>>): Registration;
  /** Sends a `change` uevent. */
  changed(variables?: UeventVariables): void;
}
