import { KernelError, type Driver, type MaybePromise } from "@plugbus/driver-core";
import { PcDevice, type PortWindow } from "@plugbus/pc-resources";
import type { Resource } from "@plugbus/pnp-format";

/** What the bus knows about a card or a mainboard. */
export interface EisaCard {
  /** Upper case, such as TCM5920. */
  readonly id: string;
  /** From the root's table of names, or else `EISA device <id>`. */
  readonly name: string;
  readonly busNumber: number;
  readonly slot: number;
  /** The slot's first port. */
  readonly base: number;
  /** Four for a card; a mainboard has only its id ports. */
  readonly regions: readonly Resource[];
  /** The card's enable bit, unless a parameter overrides it. Only an enabled card is bound. */
  readonly enabled: boolean;
  /** Whether `enable_dev` or `disable_dev` decided that. */
  readonly forced: boolean;
  /** The addresses that the card reaches as a bus master. */
  readonly dmaMask: number;
}

/** What an EISA driver is handed. `data` describes the card. */
export class EisaDevice extends PcDevice<EisaCard> {
  /** Claims one of the card's regions, or a part of it, and revokes the window at unbind. */
  ports(region: number, offset = 0, size?: number): PortWindow {
    const whole = this.data.regions[region];
    if (!whole) throw new KernelError("EINVAL", `${this.name} has no region ${region}`, { region });
    const length = size ?? whole.size - offset;
    if (offset < 0 || offset + length > whole.size) {
      const message = `${length} ports from offset ${offset} do not fit a region of ${whole.size}`;
      throw new KernelError("EINVAL", message, { region, offset, size: length });
    }
    return this.requestPorts(whole.start + offset, length);
  }
}

/** A row of a driver's id table. */
export interface EisaDeviceId<Data = unknown> {
  /** Such as `TCM5920`, in either case. There are no wildcards. */
  readonly id: string;
  /** Handed to `probe` when this row matches. */
  readonly data?: Data;
}

export interface EisaDriver<State = unknown, Row extends EisaDeviceId = EisaDeviceId> extends Omit<
  Driver<EisaDevice, State>,
  "probe"
> {
  readonly ids: readonly Row[];
  /** Gets the first row that matches. Throw to refuse the card. */
  probe?(device: EisaDevice, row: Row): MaybePromise<State>;
}
