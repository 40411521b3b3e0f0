import { Registration, type Device, type MaybePromise } from "@plugbus/driver-core";
import { normalizePnpId, printable } from "@plugbus/pnp-format";
import type { DeviceRecord } from "./device-record.js";
import type { PnpCard, PnpCardSpec } from "./types.js";

export class CardRecord extends Registration implements PnpCard {
  readonly name: string;
  readonly description: string;
  readonly number: number;
  readonly id: string;
  readonly serial: number;
  readonly devices: DeviceRecord[] = [];
  readonly node: Device;

  constructor(name: string, spec: PnpCardSpec, parent: Device, onGone: () => void) {
    super();
    this.name = name;
    this.description = printable(spec.description);
    this.number = spec.number;
    this.id = normalizePnpId(spec.id) ?? printable(spec.id);
    this.serial = spec.serial;
    this.node = parent.kernel.addDevice({
      name,
      parent,
      attributes: {
        name: { show: () => `${this.description}\n` },
        card_id: { show: () => this.id },
      },
      release: onGone,
    });
  }

  remove(): MaybePromise<void> {
    for (const device of this.devices) device.requireUnused();
    return this.dispose();
  }

  unplug(): MaybePromise<void> {
    for (const { hardware } of this.devices) hardware.gone = true;
    return this.dispose();
  }

  dispose(): MaybePromise<void> {
    return this.node.remove();
  }
}
