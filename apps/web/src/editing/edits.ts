// What the form and the one-click fixes do to a project. Each expects one that reads without problems.
import type { Change, DeviceAddress } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import {
  BiosNodeOffset,
  formatRange,
  hex,
  hexBytes,
  parseHexBytes,
  readCard,
  writeAcpiResources,
  writeAllocated,
  type Resource,
  type ResourceKind,
} from "@plugbus/pnp-format";
import { readRange } from "@plugbus/text-input";
import { isScalar, type YAMLMap } from "yaml";
import { keepFiles, namedFiles, withTextIn } from "../project/files.js";
import { describe, fileOf, type Project } from "../project/project.js";
import { followCard } from "./driver-parameters.js";
import { editYaml, type YamlEditor } from "./yaml-editor.js";

export type Wish = "automatic" | "require" | "skip";

const KINDS: readonly ResourceKind[] = ["io", "mem", "irq", "dma"];
const SECTION_PATHS = {
  isa: ["isa"],
  isapnp: ["isapnp"],
  eisa: ["eisa", "slots"],
  pnpbios: ["pnpbios", "nodes"],
  acpi: ["acpi", "devices"],
} as const;

export function edit(project: Project, change: (yaml: YamlEditor) => void): Project {
  return { ...project, text: editYaml(project.text, change) };
}

/** A resource as a description writes it. */
export function written({ kind, start, size }: Resource): string {
  if (kind === "irq" || kind === "dma") return String(start);
  return size === 1 ? hex(start) : formatRange(start, size);
}

export function setText(project: Project, key: "name" | "cmdline", value: string): Project {
  if (value === (describe(project)[key] ?? "")) return project;
  return edit(project, (yaml) => {
    if (value === "") yaml.delete(yaml.root, key);
    else yaml.set(yaml.root, key, yaml.text(value));
  });
}

export function reserve(project: Project, kind: ResourceKind, value: string): Project {
  return edit(project, (yaml) => yaml.append(["reserved", kind], yaml.text(value)));
}

export function free(project: Project, { kind, start, size }: Resource): Project {
  return edit(project, (yaml) =>
    yaml.remove(["reserved", kind], (item) => {
      const reading = readRange(
        isScalar(item) ? String(item.value) : "",
        kind === "io" ? "io" : "mem",
      );
      return "value" in reading && reading.value.start === start && reading.value.size === size;
    }),
  );
}

/** BIOS nodes are numbered in the order of their handles, which need not be that of the text. */
function positionOfNode(project: Project, index: number): number {
  const marked = editYaml(project.text, (yaml) => {
    for (const position of yaml.list(SECTION_PATHS.pnpbios).items.keys()) {
      yaml.set(yaml.entry(SECTION_PATHS.pnpbios, position), "chip", String(position));
    }
  });
  const { pnpbios } = readDescription(marked, { readFile: (path) => fileOf(project, path) });
  return Number(pnpbios?.nodes[index]?.chip?.name);
}

function entryAt(project: Project, yaml: YamlEditor, { section, index }: DeviceAddress): YAMLMap {
  const position = section === "pnpbios" ? positionOfNode(project, index) : index;
  return yaml.entry(SECTION_PATHS[section], position);
}

/** The entry under a card's `devices` for one logical device, which is made if need be. */
function logicalEntry(project: Project, yaml: YamlEditor, address: DeviceAddress): YAMLMap {
  const card = entryAt(project, yaml, address);
  const { devices } = readCard(describe(project).isapnp[address.index]?.rom ?? new Uint8Array());
  const { items } = yaml.list(["devices"], card);
  const entries = items.map((_, position) => yaml.entry(["devices"], position, card));
  const found = entries.find((entry) => {
    const [logical, id] = ["logical", "id"].map((key) => String(entry.get(key)).toUpperCase());
    const byId = devices.findIndex(({ ids }) => ids.some((own) => own.toUpperCase() === id));
    return (entry.has("logical") ? Number(logical) : byId) === address.logical;
  });
  if (found) return found;
  yaml.append(["devices"], { logical: String(address.logical) }, card);
  return yaml.entry(["devices"], items.length - 1, card);
}

/** Runs `change` on the entry of one device, and on its card's if that is another. */
function editDevice(
  project: Project,
  address: DeviceAddress,
  change: (yaml: YamlEditor, own: YAMLMap, card: YAMLMap) => void,
): Project {
  return edit(project, (yaml) => {
    if (address.section !== "isapnp") {
      const entry = entryAt(project, yaml, address);
      change(yaml, entry, entry);
      return;
    }
    const own = logicalEntry(project, yaml, address);
    const card = entryAt(project, yaml, address);
    change(yaml, own, card);
    const list = yaml.list(["devices"], card);
    if (own.items.length === 1) list.items = list.items.filter((item) => item !== own);
    if (list.items.length === 0) yaml.delete(card, "devices");
  });
}

export function unpin(project: Project, address: DeviceAddress): Project {
  return editDevice(project, address, (yaml, own, card) => {
    yaml.delete(own, "pin");
    if (address.logical === 0) yaml.delete(card, "pin");
  });
}

export function setWish(project: Project, address: DeviceAddress, wish: Wish): Project {
  return editDevice(
    wish === "skip" ? unpin(project, address) : project,
    address,
    (yaml, own, card) => {
      for (const key of ["require", "skip"]) {
        if (key === wish) yaml.set(own, key, "true");
        else if (own !== card && card.get(key) === "true") yaml.set(own, key, "false");
        else yaml.delete(own, key);
      }
    },
  );
}

/** Writes one kind of a jumpered card's resources as the user gave them. Its driver follows. */
export function setJumpers(
  project: Project,
  index: number,
  kind: ResourceKind,
  values: readonly string[],
): Project {
  const before = describe(project);
  const moved = edit(project, (yaml) =>
    yaml.set(yaml.entry(["isa"], index), kind, yaml.values(values)),
  );
  const after = describe(moved).isa[index];
  return setText(moved, "cmdline", followCard(before.cmdline, before.isa[index], after));
}

export function setSlotIrq(project: Project, index: number, irq: string): Project {
  return edit(project, (yaml) => {
    const slot = yaml.entry(SECTION_PATHS.eisa, index);
    if (irq === "") yaml.delete(slot, "irq");
    else yaml.set(slot, "irq", irq);
  });
}

export function setPlugged(project: Project, address: DeviceAddress): Project {
  return edit(project, (yaml) => yaml.delete(entryAt(project, yaml, address), "plugged"));
}

export function removeCard(project: Project, { section, index }: DeviceAddress): Project {
  const { cmdline, isa, isapnp } = describe(project);
  const edited = edit(project, (yaml) =>
    yaml.remove(SECTION_PATHS[section], (_, at) => at === index),
  );
  const [before, after] = [namedFiles(project.text), namedFiles(edited.text)];
  const rest = keepFiles(edited, (name) => after.has(name) || !before.has(name));
  if (section === "isapnp")
    return withTextIn(rest, "drafts", isapnp[index]?.label ?? "", undefined);
  if (section !== "isa") return rest;
  return setText(rest, "cmdline", followCard(cmdline, isa[index], undefined));
}

function move(project: Project, address: DeviceAddress, resources: readonly Resource[]): Project {
  const ofKind = (kind: ResourceKind): Resource[] => resources.filter((own) => own.kind === kind);
  const kinds = KINDS.filter((kind) => ofKind(kind).length > 0);
  if (address.section === "isa") {
    return kinds.reduce(
      (moved, kind) => setJumpers(moved, address.index, kind, ofKind(kind).map(written)),
      project,
    );
  }
  return editDevice(project, address, (yaml, own) => {
    if (address.section === "isapnp") {
      const starts = (kind: ResourceKind): string[] =>
        ofKind(kind).map((held) => written({ ...held, size: 1 }));
      yaml.set(
        own,
        "active",
        Object.fromEntries(kinds.map((kind) => [kind, yaml.values(starts(kind))])),
      );
    } else if (own.has("hex")) {
      const bytes = parseHexBytes(String(own.get("hex"))) ?? new Uint8Array();
      yaml.set(own, "hex", hexBytes(writeAllocated(bytes, resources, BiosNodeOffset.data), " "));
    } else if (own.has("crs")) {
      const bytes = parseHexBytes(String(own.get("crs"))) ?? new Uint8Array();
      yaml.set(own, "crs", hexBytes(writeAcpiResources(bytes, resources), " "));
    } else {
      yaml.set(
        own,
        "current",
        resources.map((held) => ({ [held.kind]: written(held) })),
      );
    }
  });
}

function applyChange(project: Project, change: Change): Project {
  switch (change.type) {
    case "free":
      return free(project, change.resource);
    case "cmdline":
      return setText(project, "cmdline", change.cmdline);
    case "move":
      return move(project, change.device, change.resources);
    case "unpin":
      return unpin(project, change.device);
    case "require":
      return setWish(project, change.device, "require");
    case "skip":
      return change.device.section === "isa"
        ? removeCard(project, change.device)
        : setWish(project, change.device, "skip");
  }
}

/** Makes the changes of a fix in the text. */
export function applyFix(project: Project, changes: readonly Change[]): Project {
  // Taking a card out renumbers those after it, so that comes last.
  const last = (change: Change): number => Number(change.type === "skip");
  return changes.toSorted((a, b) => last(a) - last(b)).reduce(applyChange, project);
}
