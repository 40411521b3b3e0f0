import type { IsaPnpCardEntry, MachineDescription, Wishes } from "@plugbus/machine-description";
import { isSameResource, NO_WISHES } from "../inventory/part.js";
import type { Change, DeviceAddress } from "../types.js";

const WISHES = {
  skip: { skip: true, required: false, pin: undefined },
  require: { required: true },
  unpin: { pin: undefined },
} as const;

/** A copy of the description with the changes of a suggestion made. */
export function applyChanges(
  description: MachineDescription,
  changes: readonly Change[],
): MachineDescription {
  return changes.reduce(applyChange, description);
}

function applyChange(description: MachineDescription, change: Change): MachineDescription {
  switch (change.type) {
    case "free": {
      const reserved = description.reserved.filter(
        (held) => !isSameResource(held, change.resource),
      );
      return { ...description, reserved };
    }
    case "cmdline":
      return { ...description, cmdline: change.cmdline };
    case "move": {
      const { device, resources } = change;
      return { ...description, isa: amended(description.isa, device.index, { resources }) };
    }
    default:
      return withWishes(description, change.device, WISHES[change.type]);
  }
}

function withWishes(
  description: MachineDescription,
  { section, index, logical }: DeviceAddress,
  wishes: Partial<Wishes>,
): MachineDescription {
  const { isa, isapnp, pnpbios, acpi } = description;
  if (section === "isa") return { ...description, isa: amended(isa, index, wishes) };
  if (section === "pnpbios" && pnpbios) {
    return {
      ...description,
      pnpbios: { ...pnpbios, nodes: amended(pnpbios.nodes, index, wishes) },
    };
  }
  if (section === "acpi" && acpi) {
    return { ...description, acpi: { ...acpi, devices: amended(acpi.devices, index, wishes) } };
  }
  const card: IsaPnpCardEntry | undefined = isapnp[index];
  if (!card || logical === null) return description;
  const old = card.devices.find((device) => device.logical === logical);
  const devices = [
    ...card.devices.filter((device) => device !== old),
    { ...NO_WISHES, ...old, logical, ...wishes },
  ];
  return { ...description, isapnp: amended(isapnp, index, { devices }) };
}

export function amended<T>(entries: readonly T[], index: number, fields: Partial<NoInfer<T>>): T[] {
  return entries.map((entry, at) => (at === index ? { ...entry, ...fields } : entry));
}
