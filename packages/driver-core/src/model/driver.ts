import type { MaybePromise } from "@plugbus/revocable";
import type { Registration } from "../base/registration.js";
import type { Attributes } from "./attributes.js";
import type { BoundDevice } from "./bound-device.js";
import type { Device } from "./device.js";

/** The state that a suspend leads to, by its name in Linux's /sys/power/state. */
export type SuspendTarget = "freeze" | "standby" | "mem" | "disk";

/** The kernel always passes the target. It is optional since a bus need not pass it on. */
type WithTarget<Arguments extends unknown[]> = [...Arguments, target?: SuspendTarget];

/** The callbacks that follow a successful probe. Each may return a promise. */
export interface BoundCallbacks<Arguments extends unknown[]> {
  remove?(...args: Arguments): unknown;
  /** Once per device, when it is bound, boot is over and all its consumers are bound. */
  syncState?(...args: Arguments): unknown;
  prepare?(...args: WithTarget<Arguments>): unknown;
  suspend?(...args: WithTarget<Arguments>): unknown;
  suspendLate?(...args: WithTarget<Arguments>): unknown;
  suspendNoirq?(...args: WithTarget<Arguments>): unknown;
  resumeNoirq?(...args: Arguments): unknown;
  resumeEarly?(...args: Arguments): unknown;
  resume?(...args: Arguments): unknown;
  complete?(...args: Arguments): unknown;
  shutdown?(...args: Arguments): unknown;
}

export type CallbackName = keyof BoundCallbacks<[]>;

/** A driver: a plain object that belongs to no kernel. `State` is what its probe returns. */
export interface Driver<Context = BoundDevice, State = unknown> extends BoundCallbacks<
  [device: Context, state: State]
> {
  readonly name: string;
  /** Throw to refuse the device: `ENODEV` and `ENXIO` are quiet, anything else is logged. */
  probe?(device: Context): MaybePromise<State>;
  /** Files in the driver's own directory. */
  readonly attributes?: Attributes<RegisteredDriver> | undefined;
  /** Files in the directory of each device, while it is bound. */
  readonly deviceAttributes?: Attributes<State> | undefined;
  /** Leaves out the `bind` and `unbind` files. */
  readonly hideBindFiles?: boolean | undefined;
}

/** A driver on a bus. Disposing it unbinds its devices, the most recently bound first. */
export interface RegisteredDriver<Definition = unknown, Data = unknown> extends Registration {
  readonly name: string;
  readonly definition: Definition;
  /** The devices that are bound to it. */
  devices(): Device<Data>[];
  /** Adds files to its directory in /sys. A name that is taken is `EEXIST`. */
  addAttributes(attributes: Attributes<undefined>): Registration;
}
