// What the form does to a project. Each edit expects one that reads without problems.
import { boardNamed, type BoardDevice, type BoardName, type Choice } from "@plugbus/catalogue";
import { applyChanges, type DeviceAddress } from "@plugbus/machine";
import type { Wishes } from "@plugbus/machine-description";
import type { Resource, ResourceKind } from "@plugbus/pnp-format";
import { keepFiles, namedFiles, textIn, withTextIn } from "../project/files.js";
import { describe, type Project } from "../project/project.js";
import { freeName } from "../words.js";
import { edit, editBoardDevice, editEntry, isKeyOf, placeOf, type CardAddress } from "./entries.js";
import { isListed, withJumper } from "./linked-settings.js";
import { KINDS, NO_WISHES, ofKind, withChanges, writeBack, written } from "./write-back.js";

const EISA_SLOTS = [1, 2, 3, 4, 5, 6, 7, 8];

export function setText(project: Project, key: "name" | "cmdline", value: string): Project {
  return writeBack(project, { ...describe(project), [key]: value });
}

export function reserve(project: Project, kind: ResourceKind, value: string): Project {
  return edit(project, (yaml) => yaml.append(["reserved", kind], yaml.text(value)));
}

/** What was said of devices that the new board lacks is dropped. */
export function setBoard(project: Project, name: BoardName): Project {
  const { devices } = boardNamed(name);
  return edit(project, (yaml) => {
    yaml.set(yaml.root, "board", name);
    const onboard = yaml.mapping(["onboard"]);
    for (const key of onboard.items.map((pair) => String(pair.key))) {
      if (!devices.some((device) => isKeyOf(device, key))) yaml.delete(onboard, key);
    }
    if (onboard.items.length === 0) yaml.delete(yaml.root, "onboard");
  });
}

export function switchOn(project: Project, device: BoardDevice): Project {
  return edit(project, (yaml) =>
    editBoardDevice(yaml, device, (entry) => yaml.delete(entry, "skip")),
  );
}

/** Sets keys of a card's entry that need no other to change. Undefined removes a key. */
export function setKeys(
  project: Project,
  address: CardAddress,
  keys: Readonly<Record<string, string | undefined>>,
): Project {
  return edit(project, (yaml) =>
    editEntry(project, yaml, address, (entry) => {
      for (const [key, value] of Object.entries(keys)) {
        if (value === undefined) yaml.delete(entry, key);
        else yaml.set(entry, key, value === "true" ? value : yaml.text(value));
      }
    }),
  );
}

export function addCard(
  project: Project,
  list: "isa" | "isapnp" | "pci",
  keys: Readonly<Record<string, string>>,
): Project {
  const { isa, isapnp } = describe(project);
  const isTaken = (name: string): boolean => [...isa, ...isapnp].some((one) => one.label === name);
  const name = keys.name === undefined ? {} : { name: freeName(keys.name, isTaken) };
  return edit(project, (yaml) => yaml.append([list], yaml.inline({ ...keys, ...name })));
}

export function addEisaCard(project: Project, id: string): Project {
  const { eisa } = describe(project);
  const slot = EISA_SLOTS.find((at) => !eisa?.slots.some((card) => card.slot === at));
  if (slot === undefined) throw new Error("every EISA slot is taken");
  return edit(project, (yaml) => {
    // The kernel probes no slot of a board that does not say what it is.
    if (!eisa) yaml.set(yaml.mapping(["eisa"]), "mainboard", "PLB0486");
    yaml.append(["eisa", "slots"], yaml.inline({ slot: String(slot), id }));
  });
}

/** Drafts go by a card's label, which changes with its name or when a namesake is taken out. */
function withDraftsMoved(before: Project, after: Project, removed = -1): Project {
  const [old = [], now = []] = [before, after].map((project) =>
    describe(project).isapnp.map(({ label }) => label),
  );
  const cleared = old.reduce((rest, label) => withTextIn(rest, "drafts", label, undefined), after);
  return old
    .filter((_, index) => index !== removed)
    .reduce(
      (rest, label, at) =>
        withTextIn(rest, "drafts", now[at] ?? "", textIn(before, "drafts", label)),
      cleared,
    );
}

/** With no name, a card is called after its model or its file. */
export function rename(project: Project, address: CardAddress, name: string): Project {
  const renamed = edit(project, (yaml) =>
    editEntry(project, yaml, address, (entry) => {
      if (name === "") yaml.delete(entry, "name");
      else yaml.set(entry, "name", yaml.text(name));
    }),
  );
  return withDraftsMoved(project, renamed);
}

/** The card's entry goes, and with it its files and what the command line says of it. */
export function removeCard(project: Project, { section, index }: CardAddress): Project {
  const device = { section, index, logical: null };
  const out = section === "isa" ? withChanges(project, [{ type: "skip", device }]) : project;
  const [path, position] = placeOf(project, device);
  const edited = edit(out, (yaml) => yaml.remove(path, (at) => at === position));
  const [before, after] = [namedFiles(project.text), namedFiles(edited.text)];
  const rest = keepFiles(edited, (name) => after.has(name) || !before.has(name));
  return withDraftsMoved(project, rest, section === "isapnp" ? index : -1);
}

export function move(
  project: Project,
  { section, index }: CardAddress,
  resources: readonly Resource[],
): Project {
  const device: DeviceAddress = { section, index, logical: null };
  const moved = withChanges(project, [{ type: "move", device, resources }]);
  const card = section === "isa" ? describe(project).isa[index] : undefined;
  if (!card || card.jumpers || card.settings.priorities.length === 0) return moved;
  if (isListed(card.settings, card.resources)) return moved;
  // The settings need not list the present one, and there would be no way back to it.
  return edit(moved, (yaml) => {
    const kinds = KINDS.filter((kind) => ofKind(card.resources, kind).length > 0);
    const old = kinds.map((kind) => [kind, yaml.values(ofKind(card.resources, kind).map(written))]);
    yaml.append(["settings"], yaml.inline(Object.fromEntries(old)), yaml.entry(["isa"], index));
  });
}

/** Sets one jumper of a model. Others whose values are not known stay so. */
export function setJumper(project: Project, index: number, at: number, choice: Choice): Project {
  const before = describe(project);
  const { jumpers = [], resources: held = [] } = before.isa[index] ?? {};
  const device: DeviceAddress = { section: "isa", index, logical: null };
  const resources = withJumper(jumpers, held, at, choice);
  const after = applyChanges(before, [{ type: "move", device, resources }]);
  const stated = jumpers.map((jumper, own) =>
    own === at ? { ...jumper, assumed: false } : jumper,
  );
  const isa = after.isa.map((card, own) => (own === index ? { ...card, jumpers: stated } : card));
  return writeBack(project, { ...after, isa });
}

/** Reads ranges as the description would, so that all its ways of writing them are understood. */
export function readRanges(kind: "io" | "mem", typed: readonly string[]): Resource[] {
  const text = JSON.stringify({ version: 1, reserved: { [kind]: typed } });
  return [...describe({ text, files: new Map() }).reserved];
}

export function setWishes(
  project: Project,
  { index, logical }: DeviceAddress,
  wishes: Partial<Wishes>,
): Project {
  const description = describe(project);
  const card = description.isapnp[index];
  if (!card || logical === null) return project;
  const old = card.devices.find((device) => device.logical === logical);
  const others = card.devices.filter((device) => device !== old);
  const devices = [...others, { ...NO_WISHES, ...old, logical, ...wishes }];
  const isapnp = description.isapnp.with(index, { ...card, devices });
  return writeBack(project, { ...description, isapnp });
}
