import type { ChipChoice, MachineDescription } from "@plugbus/machine-description";
import {
  descriptorsOfSet,
  hexDigits,
  irqLine,
  readAcpiOptions,
  readBiosNode,
  xtIrqLine,
} from "@plugbus/pnp-format";
import type { DeviceOptions, Resource } from "@plugbus/pnp-format";
import type { DeviceInfo, VirtualPc } from "@plugbus/virtual-pc";

/** A device of a description, with all that is needed to put one of QEMU's in its place. */
export interface DescribedDevice extends Omit<DeviceInfo, "actions"> {
  readonly options: ChipChoice["options"];
}

interface Entry {
  readonly chip?: ChipChoice | null | undefined;
  /** The settings that firmware offers. */
  readonly offers?: DeviceOptions | undefined;
}

/** By the names that the virtual PC gives to cards and to firmware devices. */
function entriesOf({ isa, pnpbios, acpi }: MachineDescription): Map<string, Entry> {
  const entries = new Map<string, Entry>(isa.map((card) => [card.label, card]));
  for (const { bytes, chip } of pnpbios?.nodes ?? []) {
    const { handle, options } = readBiosNode(bytes);
    entries.set(`pnpbios.${hexDigits(handle, 2)}`, { chip, offers: options });
  }
  for (const { path, prs, chip } of acpi?.devices ?? []) {
    const name = `acpi.${path.replace(/^\\(?:_SB_?\.)?/, "")}`;
    entries.set(name, { chip, offers: prs && readAcpiOptions(prs).options });
  }
  return entries;
}

function firstSetting(offers: DeviceOptions): Resource[] {
  const descriptors = descriptorsOfSet(offers, offers.priorities.length > 0 ? 0 : null);
  return descriptors.flatMap((descriptor): Resource[] => {
    const { kind } = descriptor;
    if (kind === "io" || kind === "mem") {
      return descriptor.size > 0 ? [{ kind, start: descriptor.min, size: descriptor.size }] : [];
    }
    const [start] = kind === "irq" ? descriptor.lines : descriptor.channels;
    return start === undefined ? [] : [{ kind, start, size: 1 }];
  });
}

/** IRQ 2 on a card is line 9, except in an XT. */
export function asWired(resources: readonly Resource[], { board }: MachineDescription): Resource[] {
  const lineOf = board === "xt" ? xtIrqLine : irqLine;
  return resources.map((each) =>
    each.kind === "irq" ? { ...each, start: lineOf(each.start) } : each,
  );
}

/**
 * The jumpered cards and firmware devices, as the virtual PC places them. QEMU's devices cannot
 * move, so one that its firmware has switched off goes to the first setting that it offers.
 */
export function describedDevices(
  description: MachineDescription,
  pc: VirtualPc,
): DescribedDevice[] {
  const entries = entriesOf(description);
  const userCards = description.isa.flatMap(({ label, origin }) => (origin ? [] : label));
  return pc.devices().flatMap(({ name, card, model, resources }) => {
    const { chip, offers } = entries.get(name) ?? {};
    const placed = resources.length > 0 || !offers ? resources : firstSetting(offers);
    // A part of the board that has no chip only holds resources, on the virtual PC too.
    if (placed.length === 0 || (model === undefined && !userCards.includes(name))) return [];
    const wired = asWired(placed, description);
    return [{ name, card, model, resources: wired, options: chip?.options ?? {} }];
  });
}
