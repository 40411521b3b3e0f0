import { loadImage, romOf } from "@plugbus/card-image";
import { romOfModel } from "@plugbus/catalogue";
import { readCard } from "@plugbus/pnp-format";
import type { Card } from "@plugbus/pnp-format";
import type { KeyPath } from "@plugbus/text-input";
import { slotWidth, type Fitting } from "./fitting/fitting.js";
import { pnpModelNamed } from "./fitting/models.js";
import { pnpPins } from "./fitting/pins.js";
import type { IsaPnpCardEntry, LogicalDeviceEntry } from "./model/cards.js";
import { deviceSettings } from "./sections/device.js";
import type { WrittenLogicalDevice, WrittenPnpCard } from "./sections/isapnp.js";
import { blaming, namedFile, refuse, warn } from "./source.js";
import type { Source } from "./source.js";

function romOfEntry(
  { rom: file, card, hex, board }: WrittenPnpCard,
  path: KeyPath,
  source: Source,
): Uint8Array {
  if (card) return romOf(card);
  return blaming(source, [...path, file === undefined ? "hex" : "rom"], () => {
    const bytes = hex ?? namedFile(source, file ?? "");
    const { encoding } = source;
    const image = loadImage(bytes, { file: file ?? "the image", encoding, card: board });
    for (const note of image.notes ?? []) warn(source, [...path, "rom"], note);
    return romOf(image);
  });
}

function logicalNumber({ logical, id }: WrittenLogicalDevice, card: Card): number {
  return logical ?? card.devices.findIndex(({ ids }) => ids.some((known) => known === id));
}

/** On the card itself, `require` and `skip` mean every device; `pin` and `chip` mean the first. */
function logicalDevices(
  written: WrittenPnpCard,
  card: Card,
  path: KeyPath,
  source: Source,
): LogicalDeviceEntry[] {
  const listed = new Map<number, WrittenLogicalDevice>();
  for (const [index, device] of (written.devices ?? []).entries()) {
    const logical = logicalNumber(device, card);
    const place = [...path, "devices", index];
    if (!card.devices[logical]) {
      const present = card.devices.map(({ ids }, number) => `${number} (${ids[0]})`).join(", ");
      refuse(source, place, `the card has no such logical device; it has ${present || "none"}`);
    }
    if (listed.has(logical)) refuse(source, place, `logical device ${logical} is listed twice`);
    listed.set(logical, device);
  }
  const pins = pnpPins(written.pin, card, [...path, "pin"], source);
  return card.devices.flatMap((_, logical) => {
    const own = listed.get(logical);
    const { require, skip, chip } = written;
    const inherited = { require, skip, pin: pins[logical], ...(logical === 0 && { chip }) };
    if (!own && Object.values(inherited).every((value) => value === undefined)) return [];
    // What is said of one device outweighs what is said of the whole card.
    if (own?.skip) inherited.require = false;
    if (own?.require === true || own?.pin) inherited.skip = false;
    return [{ logical, active: own?.active, ...deviceSettings({ ...inherited, ...own }) }];
  });
}

function fileStem(file: string): string {
  return file.replace(/^.*[\\/]/, "").replace(/(?<=.)\.[^.]*$/, "");
}

export function pnpCardEntry(
  written: WrittenPnpCard,
  index: number,
  machine: Fitting,
): IsaPnpCardEntry {
  const { source, label } = machine;
  const path = ["isapnp", index];
  const model =
    written.model === undefined ? undefined : pnpModelNamed(written.model, path, machine);
  // Two cards of one model need different serial numbers, or isolation finds them as one.
  const rom = model ? romOfModel(model, index + 1) : romOfEntry(written, path, source);
  const card = readCard(rom);
  const fallback = model?.name ?? (written.rom === undefined ? card.id : fileStem(written.rom));
  return {
    label: label(written.name, fallback),
    source: written.rom ?? written.name ?? `isapnp[${index}]`,
    rom,
    plugged: written.plugged ?? true,
    csn: written.csn,
    devices: logicalDevices(written, card, path, source),
    ...(model && { model }),
    ...(slotWidth(written.slot, path, machine) === 8 && { slot: 8 }),
  };
}
