import type { ResourceKind } from "@plugbus/pnp-format";
import type { DescribedDevice } from "../described.js";
import type { QemuSetup } from "../setup.js";

/** Something that the outside world does to a device. It has the name of the virtual chip's own. */
export interface Action {
  readonly usage: string;
  run(args: readonly string[]): string;
}

export interface Placed {
  readonly actions?: Readonly<Record<string, Action>>;
  /** Parts of the device that QEMU lacks, such as "its MIDI port". */
  readonly lacks?: readonly string[];
}

/** Adds QEMU's counterpart of a chip, or returns the reason why it cannot be placed. */
export type Model = (device: DescribedDevice, setup: QemuSetup) => Placed | string;

/** The first port of each range, or each IRQ or DMA channel, in the order of the description. */
export function startsOf({ resources }: DescribedDevice, kind: ResourceKind): number[] {
  return resources.filter((each) => each.kind === kind).map(({ start }) => start);
}

/** QEMU's devices must have a line. No kernel listens to the coprocessor's. */
const UNUSED_LINE = 13;

export function irqOf(device: DescribedDevice): number {
  return startsOf(device, "irq")[0] ?? UNUSED_LINE;
}

/** The properties that put an ISA device at the described port and IRQ. */
export function wiring(
  device: DescribedDevice,
  port: number = startsOf(device, "io")[0] ?? 0,
): string {
  return `iobase=${port},irq=${irqOf(device)}`;
}
