// What the owner of a real PC tells its kernel through set-up screens and configuration files.
import { pnpAcpi } from "@plugbus/acpi-protocol";
import type { Kernel, Registration } from "@plugbus/driver-core";
import type { MachineDescription, Wishes } from "@plugbus/machine-description";
import { pnpLayer } from "@plugbus/pnp-core";
import type { PnpDevice } from "@plugbus/pnp-core";
import { BiosNodeOffset, decodeIdentifier } from "@plugbus/pnp-format";
import { irqLine } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";

function passOn(device: PnpDevice | undefined, wishes: Wishes | undefined): void {
  if (!wishes) return;
  const { pin, required, skip } = wishes;
  if (pin || required || skip) device?.setWishes({ pin, required, skip });
}

function wishesFor(
  { card, number }: PnpDevice,
  description: MachineDescription,
): Wishes | undefined {
  if (!card)
    return description.pnpbios?.nodes.find(({ bytes }) => bytes[BiosNodeOffset.handle] === number);
  const entry = description.isapnp.find(({ rom, devices }) => {
    if (devices.length === 0) return false;
    const { id, serial } = decodeIdentifier(rom);
    return id === card.id && serial === card.serial;
  });
  return entry?.devices.find(({ logical }) => logical === number);
}

/** Call it after ACPI has listed its devices and before the other protocols do. */
export function passOnWishes(kernel: Kernel, description: MachineDescription): void {
  for (const entry of description.acpi?.devices ?? [])
    passOn(kernel.find(pnpAcpi)?.deviceAt(entry.path), entry);
  // As each is added, so that a card plugged in later has them before a driver probes it.
  kernel.get(pnpLayer).bus.addNotifier((event, { data: device }) => {
    if (event === "add-device") passOn(device, wishesFor(device, description));
  });
}

/** A device that is pinned or required runs even if no driver here wants it. */
export function switchOnIfWishedFor(device: PnpDevice): void {
  const { pin, required, skip } = device.wishes;
  const isUntried = device.node.driver === undefined && device.problem === undefined;
  if (!(pin ?? required) || skip || !isUntried || !device.capabilities.write) return;
  try {
    device.activate();
  } catch {
    // It has logged why, and keeps the reason as its problem.
  }
}

/** What a card holds that the kernel has no way to discover. */
export function undiscoverable({ isa, eisa }: MachineDescription, label: string): Reservation[] {
  const slot = eisa?.slots.find((entry) => `eisa${entry.slot}` === label);
  if (slot?.irq !== undefined && slot.enabled) {
    return [
      {
        kind: "irq",
        start: irqLine(slot.irq),
        size: 1,
        holder: `${slot.id} in EISA slot ${slot.slot}`,
      },
    ];
  }
  const card = isa.find((entry) => entry.label === label);
  return (card?.resources ?? []).map(({ kind, start, size }) => ({
    kind,
    start: kind === "irq" ? irqLine(start) : start,
    size,
    holder: label,
    decode: kind === "io" ? card?.decode : undefined,
    shareable: kind === "irq" && card?.shareIrq,
  }));
}

/** Keeps PnP devices off a jumpered or EISA card, whether or not a driver has claimed it. */
export function declareCard(
  kernel: Kernel,
  description: MachineDescription,
  label: string,
): Registration[] {
  return undiscoverable(description, label).flatMap(
    (reservation) => kernel.find(pnpLayer)?.reserve(reservation) ?? [],
  );
}
