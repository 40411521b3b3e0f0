import { toKernelError } from "@plugbus/driver-core";
import { pcResources, type PcDevice } from "@plugbus/pc-resources";
import type { BoundPnpDevice } from "@plugbus/pnp-core";

/** The lines that reach an ISA slot and that the board does not need. */
const SLOT_IRQS = [3, 4, 5, 7, 9, 10, 11, 12, 14, 15];

/** What is known of a device's interrupt. That of a jumpered card may be unknown. */
export interface IrqWiring {
  readonly line: number | "none" | "unknown";
  readonly shared: boolean;
}

export function pnpIrq(device: BoundPnpDevice): IrqWiring {
  const shared = device.data.settings.some(({ kind, shareable }) => kind === "irq" && shareable);
  return { line: device.resource("irq")?.start ?? "none", shared };
}

/** From an entry of `irq=`, where 0 means none. */
export function jumperedIrq(irq: number | undefined): IrqWiring {
  return { line: irq === 0 ? "none" : (irq ?? "unknown"), shared: false };
}

/** Requests a device's IRQ and returns its line, or undefined if it has none or the host has none. */
export function listenIfWired(
  device: PcDevice,
  { line, shared }: IrqWiring,
  handler: () => void,
): number | undefined {
  if (typeof line !== "number") return undefined;
  try {
    device.requestIrq(line, handler, { shared });
    return line;
  } catch (error) {
    const { code, message } = toKernelError(error);
    if (code !== "EOPNOTSUPP") throw error;
    device.log.info(message);
    return undefined;
  }
}

/**
 * Returns the line on which a chip really interrupts, or undefined if it has to be polled. A line
 * that is given is tested, and an unknown one is looked for among those that are free.
 *
 * @param raiseInterrupt Makes the chip interrupt once, and leaves it quiet.
 */
export function findIrq(
  device: PcDevice,
  { line, shared }: IrqWiring,
  raiseInterrupt: () => void,
): number | undefined {
  if (line === "none") return undefined;
  const candidates = line === "unknown" ? availableIrqs(device, shared) : [line];
  const heard: number[] = [];

  const listeners = device.openGroup();
  const canListen = candidates.every(
    (irq) => listenIfWired(device, { line: irq, shared }, () => heard.push(irq)) !== undefined,
  );
  if (canListen) raiseInterrupt();
  void listeners.release();

  if (canListen && heard.length === 0) {
    const where = line === "unknown" ? "any free IRQ" : `IRQ ${line}`;
    device.log.warn(`the chip does not interrupt on ${where}, so it will be polled`);
  }
  return heard[0];
}

function availableIrqs(device: PcDevice, shared: boolean): number[] {
  const resources = device.kernel.get(pcResources);
  return SLOT_IRQS.map(resources.irqLine).filter((start) =>
    resources.holdersOf({ kind: "irq", start, size: 1 }).every((holder) => shared && holder.shared),
  );
}

/** For a driver's line in the log. */
export function describeIrq(irq: number | undefined): string {
  return irq === undefined ? "polled" : `IRQ ${irq}`;
}
