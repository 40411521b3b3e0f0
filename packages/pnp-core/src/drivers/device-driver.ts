import { KernelError, type Driver, type MaybePromise } from "@plugbus/driver-core";
import type { PnpDevice } from "../devices/types.js";
import { checkIdPatterns, hasId } from "../ids/match.js";
import type { BoundPnpDevice } from "./bound-device.js";
import type { BusDriver, ResourceFlags } from "./bus.js";

/** A row of a driver's id table. It may carry anything else that the driver wants to know. */
export interface PnpDeviceId {
  /** Such as `PNP0501`. `X` stands for any one of the four digits, and `ANYDEVS` for every id. */
  readonly id: string;
}

/** A driver for single devices. The device is activated before `probe` and disabled after `remove`. */
export interface PnpDriver<Id extends PnpDeviceId = PnpDeviceId, State = unknown>
  extends Omit<Driver<BoundPnpDevice, State>, "probe">, ResourceFlags {
  readonly ids: readonly Id[];
  /** A further condition on a device whose id fits, tested before it is activated. */
  match?(device: PnpDevice): boolean;
  /** `id` is the first row of the table that fits one of the device's ids. */
  probe?(device: BoundPnpDevice, id: Id): MaybePromise<State>;
}

export function asBusDriver<Id extends PnpDeviceId, State>(
  driver: PnpDriver<Id, State>,
): BusDriver {
  checkIdPatterns(
    driver.name,
    driver.ids.map(({ id }) => id),
  );
  const rowFor = (device: PnpDevice): Id | undefined =>
    driver.ids.find(({ id }) => hasId(device, id));
  return {
    ...driver,
    matches: (device) => rowFor(device) !== undefined && (driver.match?.(device) ?? true),
    probe(device) {
      const row = rowFor(device.data);
      if (!row) throw new KernelError("ENODEV", `${driver.name} lists none of its ids`);
      return driver.probe?.(device, row);
    },
  };
}
