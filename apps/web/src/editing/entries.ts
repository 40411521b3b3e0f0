// Where the devices of a description stand in its YAML.
import { boardNamed, searchKey, type BoardDevice } from "@plugbus/catalogue";
import type { DeviceAddress } from "@plugbus/machine";
import {
  readDescription,
  type JumperedCardEntry,
  type MachineDescription,
} from "@plugbus/machine-description";
import { readCard } from "@plugbus/pnp-format";
import { readInteger } from "@plugbus/text-input";
import { isMap, isScalar, YAMLMap } from "yaml";
import { describe, fileOf, type Project } from "../project/project.js";
import { editYaml, type YamlEditor } from "./yaml-editor.js";

export type CardAddress = Pick<DeviceAddress, "section" | "index">;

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

export function boardDevicesOf({ board = "at" }: MachineDescription): readonly BoardDevice[] {
  return boardNamed(board).devices;
}

/** A board device's label has a number after it if a card has taken its name. */
export function isEntryOf({ name }: BoardDevice, { origin, label }: JumperedCardEntry): boolean {
  return origin === "onboard" && label.replace(/-\d+$/, "") === name;
}

export function isKeyOf({ name, aliases = [] }: BoardDevice, key: unknown): boolean {
  return [name, ...aliases].map(searchKey).includes(searchKey(String(key)));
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

/** The list that holds a card, and its position there. Not for a device of the board. */
export function placeOf(
  project: Project,
  { section, index }: CardAddress,
): [path: readonly string[], position: number] {
  const { isa } = describe(project);
  if (section === "isa" && isa[index]?.origin === "pci") {
    return [["pci"], index - isa.findIndex(({ origin }) => origin === "pci")];
  }
  return [SECTION_PATHS[section], section === "pnpbios" ? positionOfNode(project, index) : index];
}

/** Gives `change` a board device as a mapping, and leaves it written in its shortest form. */
export function editBoardDevice(
  yaml: YamlEditor,
  device: BoardDevice,
  change: (entry: YAMLMap) => void,
): void {
  const onboard = yaml.mapping(["onboard"]);
  const pair = onboard.items.find(({ key }) => isKeyOf(device, key));
  const key = pair ? String(pair.key) : device.name;
  if (!pair || isScalar(pair.value)) {
    const fresh = Object.assign(new YAMLMap(), { flow: true });
    if (/^(?:off|no|false)$/i.test(String(pair?.value))) yaml.set(fresh, "skip", "true");
    yaml.set(onboard, key, fresh);
  }
  const entry = yaml.mapping([key], onboard);
  change(entry);
  const isOff = entry.get("skip") === "true";
  if (entry.items.length > Number(isOff)) return;
  if (isOff === device.on) yaml.set(onboard, key, isOff ? "off" : "on");
  else yaml.delete(onboard, key);
  if (onboard.items.length === 0) yaml.delete(yaml.root, "onboard");
}

/** Gives `change` the entry of a card, a firmware device or a device of the board. */
export function editEntry(
  project: Project,
  yaml: YamlEditor,
  address: CardAddress,
  change: (entry: YAMLMap) => void,
): void {
  const description = describe(project);
  const card = address.section === "isa" ? description.isa[address.index] : undefined;
  const device = card && boardDevicesOf(description).find((own) => isEntryOf(own, card));
  if (device) editBoardDevice(yaml, device, change);
  else change(yaml.entry(...placeOf(project, address)));
}

/** Gives `change` the entry under a card's `devices` for one logical device, and keeps no empty one. */
export function editLogicalDevice(
  yaml: YamlEditor,
  card: YAMLMap,
  rom: Uint8Array,
  logical: number,
  change: (entry: YAMLMap) => void,
): void {
  const { devices } = readCard(rom);
  const list = yaml.list(["devices"], card);
  const numberOf = (entry: YAMLMap): number => {
    const written = readInteger(String(entry.get("logical")));
    if ("value" in written) return written.value;
    const id = String(entry.get("id")).toUpperCase();
    return devices.findIndex(({ ids }) => ids.some((own) => own.toUpperCase() === id));
  };
  let position = list.items.findIndex(
    (_, at) => numberOf(yaml.entry(["devices"], at, card)) === logical,
  );
  if (position < 0) {
    position = list.items.length;
    yaml.append(["devices"], { logical: String(logical) }, card);
  }
  change(yaml.entry(["devices"], position, card));
  list.items = list.items.filter((item) => !isMap(item) || item.items.length > 1);
  if (list.items.length === 0) yaml.delete(card, "devices");
}
