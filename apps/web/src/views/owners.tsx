import type { DeviceAddress, MapEntry, Plan } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import type { JSX } from "preact";

/** Whoever holds resources. Its letter goes wherever its colour does. */
export interface Owner {
  readonly letter: string;
  /** The CSS class that gives its colour or pattern. */
  readonly paint: string;
}

const COLOURS = 12;
export const BOARD: Owner = { letter: "", paint: "owner board" };
export const RESERVED: Owner = { letter: "", paint: "owner reserved" };

function lettersOf(number: number): string {
  const last = String.fromCharCode(65 + (number % 26));
  return number < 26 ? last : lettersOf(Math.floor(number / 26) - 1) + last;
}

/** A card is one owner, whatever its logical devices. */
export function ownerAt(
  { isa, isapnp, eisa, pnpbios }: MachineDescription,
  { section, index }: Pick<DeviceAddress, "section" | "index">,
): Owner {
  const lists = [isapnp, isa, eisa?.slots ?? [], pnpbios?.nodes ?? []];
  const place = ["isapnp", "isa", "eisa", "pnpbios", "acpi"].indexOf(section);
  const number = lists.slice(0, place).reduce((sum, list) => sum + list.length, index);
  return { letter: lettersOf(number), paint: `owner hue-${number % COLOURS}` };
}

export function ownerOfEntry(description: MachineDescription, plan: Plan, entry: MapEntry): Owner {
  const device = plan.devices[entry.device ?? -1];
  if (device) return ownerAt(description, device.address);
  return entry.holder.includes("reserve") ? RESERVED : BOARD;
}

export function Swatch({ owner }: { owner: Owner }): JSX.Element {
  return (
    <span class={`swatch ${owner.paint}`} aria-hidden="true">
      {owner.letter}
    </span>
  );
}
