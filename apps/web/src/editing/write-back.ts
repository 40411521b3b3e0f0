// What a change means is decided by `applyChanges` alone. This module only compares two
// descriptions, and writes the fields that differ into the owner's YAML.
import { choicesAt, describeChoice, searchKey, type Choice, type Jumper } from "@plugbus/catalogue";
import { applyChanges, type Change } from "@plugbus/machine";
import type {
  AcpiDeviceEntry,
  BiosNodeEntry,
  EisaSlotEntry,
  IsaPnpCardEntry,
  JumperedCardEntry,
  MachineDescription,
  Wishes,
} from "@plugbus/machine-description";
import {
  formatRange,
  hex,
  hexBytes,
  isSameResource,
  readAcpiResources,
  readBiosNode,
  readCard,
  type Resource,
  type ResourceKind,
} from "@plugbus/pnp-format";
import type { YAMLMap } from "yaml";
import { describe, type Project } from "../project/project.js";
import { edit, editEntry, editLogicalDevice, type CardAddress } from "./entries.js";
import type { YamlEditor } from "./yaml-editor.js";

export const KINDS: readonly ResourceKind[] = ["io", "mem", "irq", "dma"];
export const NO_WISHES: Wishes = { required: false, skip: false };

type Writer<Entry> = (yaml: YamlEditor, written: YAMLMap, before: Entry, after: Entry) => void;

export function ofKind<Item extends { readonly kind: string }>(
  items: readonly Item[] | undefined,
  kind: ResourceKind,
): Item[] {
  return (items ?? []).filter((item) => item.kind === kind);
}

export function startText(kind: string, start: number): string {
  return kind === "irq" || kind === "dma" ? String(start) : hex(start);
}

/** A resource as a description writes it. A lone address would leave the length open. */
export function written({ kind, start, size }: Omit<Resource, "kind"> & { kind: string }): string {
  if (kind === "irq" || kind === "dma") return String(start);
  return size === 1 ? `${hex(start)}-${hex(start)}` : formatRange(start, size);
}

function writeWishes(
  yaml: YamlEditor,
  entry: YAMLMap,
  before: Wishes,
  after: Wishes,
  inherited?: YAMLMap,
): void {
  for (const [key, field] of [
    ["require", "required"],
    ["skip", "skip"],
  ] as const) {
    if (before[field] === after[field]) continue;
    if (after[field] || inherited?.has(key)) yaml.set(entry, key, String(after[field]));
    else yaml.delete(entry, key);
  }
  if (before.pin === after.pin) return;
  const { pin } = after;
  if (!pin) {
    yaml.delete(entry, "pin");
    return;
  }
  const values = KINDS.filter((kind) => pin[kind].length > 0).map((kind) => {
    const starts = pin[kind].map((start) => (start === null ? "any" : startText(kind, start)));
    return [kind, yaml.values(starts)] as const;
  });
  const set = pin.set === undefined ? {} : { set: String(pin.set) };
  yaml.set(entry, "pin", yaml.inline({ ...Object.fromEntries(values), ...set }));
}

const writeResources: Writer<readonly Resource[] | undefined> = (yaml, entry, before, after) => {
  for (const kind of KINDS) {
    const [old = [], now = []] = [before, after].map((all) => ofKind(all, kind).map(written));
    if (old.join() === now.join()) continue;
    if (kind === "io") yaml.delete(entry, "base");
    if (now.length > 0) yaml.set(entry, kind, yaml.values(now));
    else yaml.delete(entry, kind);
  }
};

/** `base`, `irq` or `dma` where that says which jumper is meant. The others go under `jumpers`. */
function shortKeyOf(jumper: Jumper, all: readonly Jumper[], choice: Choice): string | undefined {
  const { kind, name } = jumper;
  if (kind === "irq" || kind === "dma") return ofKind(all, kind).length === 1 ? kind : undefined;
  return name === "base" && jumper === all[0] && choice.length > 0 ? name : undefined;
}

const writeJumpers: Writer<JumperedCardEntry> = (yaml, entry, before, after) => {
  const { jumpers = [], model, label } = before;
  const [old, now] = [before, after].map(({ resources }) => choicesAt(jumpers, resources));
  if (!old || !now) throw new Error(`the jumpers of ${label} have no such setting`);
  const isNew = ({ name, assumed }: Jumper, at: number): boolean =>
    old[at] !== now[at] ||
    (assumed === true && !after.jumpers?.[at]?.assumed) ||
    // Left unstated, it would follow the base to its customary value.
    (old[0] !== now[0] && model?.jumpers[name]?.usualByBase !== undefined);
  // A list under a kind's key may state any jumper of that kind, so all of them are written again.
  const relisted = KINDS.filter(
    (kind) => entry.has(kind) && jumpers.some((one, at) => one.kind === kind && isNew(one, at)),
  );
  const stale = new Set<string>(relisted);
  for (const [at, jumper] of jumpers.entries()) {
    const { name, kind, choices } = jumper;
    if (!isNew(jumper, at) && !(relisted.includes(kind) && choices.length > 1)) continue;
    const choice = now[at] ?? [];
    if (!entry.has("jumpers")) yaml.set(entry, "jumpers", yaml.inline({}));
    const named = yaml.mapping(["jumpers"], entry);
    const spelt = named.items.find(({ key }) => searchKey(String(key)) === searchKey(name));
    const key = spelt ? undefined : shortKeyOf(jumper, jumpers, choice);
    if (key) {
      yaml.set(entry, key, describeChoice(choice));
      stale.delete(key);
    } else {
      yaml.set(named, spelt ? String(spelt.key) : name, describeChoice(choice));
      if (kind === "io" && at === 0) stale.add("base");
    }
    if (named.items.length === 0) yaml.delete(entry, "jumpers");
  }
  for (const key of stale) yaml.delete(entry, key);
};

const writeJumperedCard: Writer<JumperedCardEntry> = (yaml, entry, before, after) => {
  writeWishes(yaml, entry, before, after);
  if (before.resources === after.resources) return;
  if (before.jumpers) writeJumpers(yaml, entry, before, after);
  else writeResources(yaml, entry, before.resources, after.resources);
};

const writePnpCard: Writer<IsaPnpCardEntry> = (yaml, card, before, after) => {
  const devices = readCard(before.rom).devices.map((_, logical) => {
    const [old = NO_WISHES, now = NO_WISHES] = [before, after].map((entry) =>
      entry.devices.find((device) => device.logical === logical),
    );
    return { logical, old, now };
  });
  // A pin on the card may stand for several devices, so each gets its own before one changes.
  const isSplit = card.has("pin") && devices.some(({ old, now }) => old.pin !== now.pin);
  if (isSplit) yaml.delete(card, "pin");
  for (const { logical, old, now } of devices) {
    if (old === now && !isSplit) continue;
    editLogicalDevice(yaml, card, before.rom, logical, (entry) =>
      writeWishes(yaml, entry, isSplit && now.pin ? { ...old, pin: undefined } : old, now, card),
    );
  }
};

function writeCurrent(
  yaml: YamlEditor,
  entry: YAMLMap,
  resources: readonly Parameters<typeof written>[0][],
): void {
  const held = resources.filter(({ size }) => size > 0);
  yaml.set(entry, "current", yaml.inline(held.map((one) => ({ [one.kind]: written(one) }))));
}

const writeBiosNode: Writer<BiosNodeEntry> = (yaml, entry, before, after) => {
  writeWishes(yaml, entry, before, after);
  if (before.bytes === after.bytes) return;
  if (entry.has("hex")) yaml.set(entry, "hex", hexBytes(after.bytes, " "));
  else writeCurrent(yaml, entry, readBiosNode(after.bytes).resources);
};

const writeAcpiDevice: Writer<AcpiDeviceEntry> = (yaml, entry, before, after) => {
  writeWishes(yaml, entry, before, after);
  if (before.enabled !== after.enabled) yaml.set(entry, "enabled", String(after.enabled));
  if (before.crs === after.crs) return;
  if (entry.has("crs")) yaml.set(entry, "crs", hexBytes(after.crs, " "));
  else writeCurrent(yaml, entry, readAcpiResources(after.crs).resources);
};

const writeEisaSlot: Writer<EisaSlotEntry> = (yaml, entry, before, after) => {
  writeWishes(yaml, entry, { ...NO_WISHES, pin: before.pin }, { ...NO_WISHES, pin: after.pin });
  if (before.enabled !== after.enabled) yaml.set(entry, "enabled", String(after.enabled));
  writeResources(yaml, entry, heldBySlot(before), heldBySlot(after));
};

export function heldBySlot({ resources = [], irq }: EisaSlotEntry): Resource[] {
  const line: Resource[] = irq === undefined ? [] : [{ kind: "irq", start: irq, size: 1 }];
  return KINDS.flatMap((kind) => ofKind([...resources, ...line], kind));
}

/** Makes the text read as `after`, which has the project's own devices with other settings. */
export function writeBack(project: Project, after: MachineDescription): Project {
  const before = describe(project);
  let edited = project;
  // One edit for each place, since the text within an edit's stretch may be laid out anew.
  const write = (change: (yaml: YamlEditor) => void): void => {
    edited = edit(edited, change);
  };
  function writeSection<Entry>(
    section: CardAddress["section"],
    entriesOf: (description: MachineDescription) => readonly Entry[] | undefined,
    writer: Writer<Entry>,
  ): void {
    for (const [index, old] of (entriesOf(before) ?? []).entries()) {
      const now = entriesOf(after)?.[index] ?? old;
      if (now === old) continue;
      write((yaml) =>
        editEntry(project, yaml, { section, index }, (entry) => writer(yaml, entry, old, now)),
      );
    }
  }
  writeSection("isa", ({ isa }) => isa, writeJumperedCard);
  writeSection("isapnp", ({ isapnp }) => isapnp, writePnpCard);
  writeSection("pnpbios", ({ pnpbios }) => pnpbios?.nodes, writeBiosNode);
  writeSection("acpi", ({ acpi }) => acpi?.devices, writeAcpiDevice);
  writeSection("eisa", ({ eisa }) => eisa?.slots, writeEisaSlot);

  for (const kind of KINDS) {
    const isFreed = ofKind(before.reserved, kind).map(
      (held) => !after.reserved.some((kept) => isSameResource(kept, held)),
    );
    if (!isFreed.includes(true)) continue;
    write((yaml) => yaml.remove(["reserved", kind], (at) => isFreed[at] === true));
  }
  for (const key of ["name", "cmdline"] as const) {
    if (after[key] === before[key]) continue;
    if (after[key]) write((yaml) => yaml.set(yaml.root, key, yaml.text(after[key])));
    else write((yaml) => yaml.delete(yaml.root, key));
  }
  return edited;
}

export function withChanges(project: Project, changes: readonly Change[]): Project {
  return writeBack(project, applyChanges(describe(project), changes));
}
