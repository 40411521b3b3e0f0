import type { Kernel } from "@plugbus/driver-core";
import type { MachineDescription } from "@plugbus/machine-description";
import type { Resource } from "@plugbus/pnp-format";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** A device on a bus, as the kernel sees it now. */
export interface DeviceSummary {
  readonly bus: string;
  readonly name: string;
  readonly ids: readonly string[];
  readonly driver: string | null;
  /** What it uses, in the order of its descriptors. A PnP device that is off uses nothing. */
  readonly resources: readonly Resource[];
  /** What its card or firmware calls it. It may hold control characters. */
  readonly title: string;
  /** Its directory below /sys. */
  readonly path: string;
  /** The /dev nodes that its driver made. */
  readonly nodes: readonly string[];
  /** Why it is not working, if a driver wanted it. */
  readonly problem: string | null;
}

/** A kernel running on a virtual PC, or on another host. */
export interface Machine extends AsyncDisposable {
  readonly description: MachineDescription;
  /**
   * On another host, the members that inspect virtual hardware, such as `chip`, throw `EOPNOTSUPP`.
   */
  readonly pc: VirtualPc;
  /** A reboot replaces it. */
  readonly kernel: Kernel;
  devices(): DeviceSummary[];
  /** A sentence for each thing that is wrong now, such as a damaged card or a device with no room. */
  faults(): string[];
  /** A sentence for each thing that is doubtful, such as a wrong checksum or a hidden device. */
  warnings(): string[];
  /** The parameters that tell a sample driver of its jumpered cards, unless `cmdline` does. */
  moduleOptions(name: string): string;
  /** Puts a card in, by its name in the description, and lets the kernel find it. */
  plug(label: string): Promise<void>;
  /** Pulls a card out without warning, and then lets the kernel notice. */
  unplug(label: string): Promise<void>;
  /** Shuts the kernel down, cycles the power and boots a new one. Firmware settings survive. */
  reboot(): Promise<void>;
}
