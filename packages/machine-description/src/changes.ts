import { settingsOf } from "@plugbus/catalogue";
import {
  BiosNodeOffset,
  isSameResource,
  writeAcpiResources,
  writeAllocated,
} from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import { pinOf } from "@plugbus/resource-solver";
import { followCard } from "./command-line.js";
import type { JumperedCardEntry } from "./model/cards.js";
import type { Wishes } from "./model/device.js";
import type { MachineDescription } from "./model/machine.js";

/** Where a device is written in the description. */
export interface DeviceAddress {
  readonly section: "isa" | "isapnp" | "pnpbios" | "acpi" | "eisa";
  /** The index in that section's list in a `MachineDescription`. */
  readonly index: number;
  /** The logical device of an ISA PnP card; otherwise null. */
  readonly logical: number | null;
}

/** One edit of a description. `applyChanges` makes it. In a move, a resource of size 0 is switched off. */
export type Change =
  | { readonly type: "free"; readonly resource: Resource }
  | { readonly type: "cmdline"; readonly cmdline: string }
  | {
      readonly type: "move";
      readonly device: DeviceAddress;
      readonly resources: readonly Resource[];
    }
  | { readonly type: "skip" | "require" | "unpin"; readonly device: DeviceAddress };

const WISHES = {
  skip: { skip: true, required: false, pin: undefined },
  require: { required: true },
  unpin: { pin: undefined },
} as const;

/**
 * A copy of the description with the changes made. Entries that do not change stay the same objects.
 * Throws a RangeError for a device that the description does not have.
 */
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
    case "move":
      return moved(description, change.device, change.resources);
    default: {
      const { device, type } = change;
      const card =
        type === "skip" && device.section === "isa" ? description.isa[device.index] : undefined;
      const cmdline = card
        ? followCard(description.cmdline, card.resources, undefined)
        : description.cmdline;
      return withWishes({ ...description, cmdline }, device, WISHES[type]);
    }
  }
}

function moved(
  description: MachineDescription,
  device: DeviceAddress,
  resources: readonly Resource[],
): MachineDescription {
  const { isa, pnpbios, acpi, eisa } = description;
  const { section, index } = device;
  const on = resources.filter(({ size }) => size > 0);
  switch (section) {
    case "isa": {
      const cmdline = followCard(description.cmdline, isa[index]?.resources ?? [], resources);
      return {
        ...description,
        cmdline,
        isa: amended(isa, index, (card) => ({ resources: on, ...jumpersAt(card, on) })),
      };
    }
    case "isapnp":
      // A card forgets its settings at each boot, so only a pin can keep it somewhere.
      return withWishes(description, device, { pin: pinOf(resources), skip: false });
    case "pnpbios": {
      const nodes = amended(pnpbios?.nodes, index, ({ bytes }) => ({
        bytes: writeAllocated(bytes, resources, BiosNodeOffset.data),
      }));
      return { ...description, pnpbios: pnpbios && { ...pnpbios, nodes } };
    }
    case "acpi": {
      const devices = amended(acpi?.devices, index, ({ crs }) => ({
        crs: writeAcpiResources(crs, resources),
        enabled: on.length > 0,
      }));
      return { ...description, acpi: { devices } };
    }
    case "eisa": {
      const slots = amended(eisa?.slots, index, () => ({
        irq: on.find(({ kind }) => kind === "irq")?.start,
        resources: on.filter(({ kind }) => kind !== "irq"),
      }));
      return { ...description, eisa: { ...eisa, slots } };
    }
  }
}

/** Every jumper now has a known place, and a part that has been switched off leaves the settings. */
function jumpersAt(
  { jumpers, origin, slot, decode }: JumperedCardEntry,
  resources: readonly Resource[],
): Partial<JumperedCardEntry> {
  if (!jumpers) return {};
  const known = jumpers.map((jumper) =>
    jumper.assumed ? { ...jumper, assumed: undefined } : jumper,
  );
  if (origin === "onboard") return { jumpers: known };
  return {
    jumpers: known,
    settings: settingsOf(jumpers, resources, slot, decode),
    settingLabels: [],
  };
}

function withWishes(
  description: MachineDescription,
  { section, index, logical }: DeviceAddress,
  wishes: Partial<Wishes>,
): MachineDescription {
  const { isa, isapnp, pnpbios, acpi, eisa } = description;
  switch (section) {
    case "isa":
      return { ...description, isa: amended(isa, index, () => wishes) };
    case "isapnp": {
      const cards = amended(isapnp, index, ({ devices }) => {
        const old = devices.find((device) => device.logical === (logical ?? 0));
        const changed = { required: false, skip: false, ...old, logical: logical ?? 0, ...wishes };
        return { devices: [...devices.filter((device) => device !== old), changed] };
      });
      return { ...description, isapnp: cards };
    }
    case "pnpbios": {
      const nodes = amended(pnpbios?.nodes, index, () => wishes);
      return { ...description, pnpbios: pnpbios && { ...pnpbios, nodes } };
    }
    case "acpi":
      return { ...description, acpi: { devices: amended(acpi?.devices, index, () => wishes) } };
    case "eisa": {
      const slots = amended(eisa?.slots, index, () => ({
        ...("pin" in wishes && { pin: undefined }),
        ...(wishes.skip && { enabled: false }),
      }));
      return { ...description, eisa: { ...eisa, slots } };
    }
  }
}

function amended<Entry>(
  entries: readonly Entry[] | undefined,
  index: number,
  fieldsFor: (entry: Entry) => Partial<NoInfer<Entry>>,
): Entry[] {
  const entry = entries?.[index];
  if (!entries || entry === undefined)
    throw new RangeError(`the description has no such device: index ${index}`);
  return entries.with(index, { ...entry, ...fieldsFor(entry) });
}
