import type { Host } from "@plugbus/host-io";
import type { Resource } from "@plugbus/pnp-format";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** What a test or the shell can do to a PC from outside, as far as the host allows it. */
export type HostControls = Partial<
  Pick<VirtualPc, "cards" | "devices" | "act" | "plug" | "unplug" | "powerCycle" | "flush">
>;

/** A `Host` that holds a process, a device or a file until it is disposed of. */
export interface OpenHost extends Host, HostControls, Disposable {
  /** What the host needs for itself, such as the bridge's serial port. Cards must keep off it. */
  readonly reserved: readonly Resource[];
  /** Sentences for the user, such as the described devices that QEMU has no model for. */
  readonly warnings: readonly string[];
}
