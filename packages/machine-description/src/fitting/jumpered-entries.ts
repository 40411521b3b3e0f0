import { pciCardModel, searchKey } from "@plugbus/catalogue";
import type { BoardDevice } from "@plugbus/catalogue";
import { readAcpiResources, readBiosNode, type Resource } from "@plugbus/pnp-format";
import { quoted, suggestion } from "@plugbus/text-input";
import type { JumperedCardEntry } from "../model/cards.js";
import type { WrittenDescription } from "../schema.js";
import type { WrittenJumperedCard } from "../sections/isa.js";
import { refuse } from "../source.js";
import { customCard } from "./custom-card.js";
import type { Fitting } from "./fitting.js";
import { modelCard, type PendingCard } from "./model-card.js";
import { cardModelNamed } from "./models.js";

const VGA_PORTS = 0x3c0;

function amended(card: PendingCard, fields: Partial<JumperedCardEntry>): PendingCard {
  return { known: card.known, finish: (taken) => ({ ...card.finish(taken), ...fields }) };
}

function isaCard(card: WrittenJumperedCard, index: number, machine: Fitting): PendingCard {
  const path = ["isa", index];
  if (card.model !== undefined) {
    const model = cardModelNamed(card.model, path, machine);
    return modelCard(card, model, machine.label(card.name, model.name), path, machine);
  }
  const label = machine.label(card.name, card.chip?.name ?? `isa${index}`);
  const entry = customCard(card, label, path, machine);
  return { known: entry.resources, finish: () => entry };
}

function pciCards({ pci = [] }: WrittenDescription, machine: Fitting): PendingCard[] {
  if (pci.length > 0 && machine.board.name === "xt") {
    refuse(machine.source, ["pci"], "an XT has no PCI slots");
  }
  return pci.map(({ name, irq, ...wishes }, index) => {
    const line = irq === undefined ? [] : [{ kind: "irq", start: irq, size: 1 } as const];
    const card = { ...wishes, irq: line, shareIrq: true };
    const label = machine.label(name, `pci${index}`);
    return amended(modelCard(card, pciCardModel(), label, ["pci", index], machine), {
      origin: "pci",
    });
  });
}

function isNamed({ name, aliases = [] }: BoardDevice, written: string | undefined): boolean {
  return written !== undefined && [name, ...aliases].map(searchKey).includes(searchKey(written));
}

function firmwareResources({ pnpbios, acpi }: WrittenDescription): Resource[] {
  return [
    ...(pnpbios?.nodes ?? []).flatMap(({ bytes }) => readBiosNode(bytes).resources),
    ...(acpi?.devices ?? []).flatMap(({ crs, present, enabled }) =>
      present && enabled ? readAcpiResources(crs).resources : [],
    ),
  ].flatMap(({ kind, start, size }) => (kind === "bus" || size === 0 ? [] : { kind, start, size }));
}

/**
 * A usual device gives way where the description has the real one: a card of its name, a video
 * card, or a firmware device at its first port.
 */
function boardDevices(
  written: WrittenDescription,
  cards: readonly PendingCard[],
  firmware: readonly Resource[],
  machine: Fitting,
): PendingCard[] {
  const { board, source } = machine;
  const keys = Object.keys(written.onboard ?? {});
  for (const key of keys) {
    const device = board.devices.find((each) => isNamed(each, key));
    const names = board.devices.map(({ name }) => name);
    const hint =
      names.length > 0 ? suggestion(key, names) : "the boards 486 and pentium have devices";
    if (!device) {
      refuse(source, ["onboard", key], `the board ${board.name} has no ${quoted(key)}; ${hint}`);
    }
    if (keys.find((other) => isNamed(device, other)) !== key) {
      refuse(source, ["onboard", key], `${device.name} is listed twice`);
    }
  }
  const named = [...(written.isa ?? []), ...(written.isapnp ?? []), ...(written.pci ?? [])];
  const startsAt = (at: Resource | undefined) => (resource: Resource) =>
    resource.kind === at?.kind && resource.start === at.start;
  const hasVideo = cards.some(({ known }) =>
    known.some(startsAt({ kind: "io", start: VGA_PORTS, size: 1 })),
  );

  return board.devices.flatMap((device) => {
    const key = keys.find((each) => isNamed(device, each));
    const namesake = (written.isa ?? []).some(({ name }) => isNamed(device, name));
    if (namesake && key !== undefined) {
      refuse(source, ["onboard", key], `a card under isa takes the place of ${device.name}`);
    }
    if (namesake || (key === undefined && !device.on)) return [];
    const changes = key === undefined ? {} : written.onboard?.[key];
    const card = { ...changes, shareIrq: device.sharesIrq, decode: board.decode };
    // A PCI card may be called VGA: it stands for that card's IRQ, and leaves the rest to the board.
    const isTaken = named.some(({ name }) => name === device.name);
    const label = isTaken ? machine.label(undefined, device.name) : device.name;
    const pending = modelCard(card, device.model, label, ["onboard", key ?? device.name], machine);
    const isReplaced =
      (device.model.kind === "video" && hasVideo) || firmware.some(startsAt(pending.known[0]));
    if (isReplaced && key === undefined) return [];
    const settings = { entries: [], priorities: [] };
    return amended(pending, { origin: "onboard", settings, settingLabels: [] });
  });
}

/** The cards under `isa`, then those under `pci`, then the board's devices. */
export function jumperedEntries(
  written: WrittenDescription,
  machine: Fitting,
): JumperedCardEntry[] {
  const cards = [
    ...(written.isa ?? []).map((card, index) => isaCard(card, index, machine)),
    ...pciCards(written, machine),
  ];
  const firmware = written.board || written.pci ? firmwareResources(written) : [];
  const all = [...cards, ...boardDevices(written, cards, firmware, machine)];
  const taken = [...(written.reserved ?? []), ...firmware, ...all.flatMap(({ known }) => known)];
  return all.map((card) => {
    const entry = card.finish(taken);
    // PCI cards can share a line, so one that the BIOS places goes where the last one went.
    if (entry.origin !== "pci") taken.push(...entry.resources);
    return entry;
  });
}
