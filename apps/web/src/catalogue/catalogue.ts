import type { MachineDescription } from "@plugbus/machine-description";
import { decodeIdentifier, hex } from "@plugbus/pnp-format";
import { isMap, isSeq, type YAMLMap } from "yaml";
import { followCard } from "../editing/driver-parameters.js";
import { edit, setText } from "../editing/edits.js";
import { parseYaml } from "../editing/yaml-editor.js";
import { describe, type Project } from "../project/project.js";
import { freeName } from "../words.js";
import cardsYaml from "./cards.yaml?raw";

export interface CatalogueCard {
  readonly title: string;
  readonly note: string;
  readonly section: "isapnp" | "isa" | "eisa";
  readonly driver?: string;
  readonly entry: YAMLMap;
}

const EISA_SLOTS = [1, 2, 3, 4, 5, 6, 7, 8];

export function catalogue(): CatalogueCard[] {
  const { contents } = parseYaml(cardsYaml);
  return (isSeq(contents) ? contents.items : []).filter(isMap).map((item) => ({
    ...(item.toJSON() as Omit<CatalogueCard, "entry">),
    entry: item.get("entry") as YAMLMap,
  }));
}

/** A copy of the entry with a name, serial number or slot that the machine does not have yet. */
function distinctEntry({ entry, section }: CatalogueCard, machine: MachineDescription): YAMLMap {
  const copy = entry.clone();
  if (!isMap(copy)) throw new TypeError("a catalogue entry is a mapping");
  if (section === "eisa") {
    const slot = EISA_SLOTS.find((at) => !machine.eisa?.slots.some((card) => card.slot === at));
    if (slot === undefined) throw new Error("every EISA slot is taken");
    copy.set("slot", String(slot));
    return copy;
  }
  const labels = new Set([...machine.isa, ...machine.isapnp].map(({ label }) => label));
  copy.set(
    "name",
    freeName(String(copy.get("name")), (name) => labels.has(name)),
  );
  if (copy.has("card")) {
    const serials = new Set(machine.isapnp.map(({ rom }) => decodeIdentifier(rom).serial));
    let serial = Number(copy.getIn(["card", "serial"]));
    while (serials.has(serial)) serial++;
    copy.setIn(["card", "serial"], hex(serial));
  }
  return copy;
}

/** Fits the card, and sees to it that its driver is loaded and knows where to look. */
export function addCard(project: Project, card: CatalogueCard): Project {
  const { section, driver } = card;
  const before = describe(project);
  const path = section === "eisa" ? ["eisa", "slots"] : [section];
  let added = edit(project, (yaml) => {
    // The kernel probes no slot of a board that does not say what it is.
    if (section === "eisa" && !before.eisa)
      yaml.set(yaml.mapping(["eisa"]), "mainboard", "PLB0486");
    yaml.append(path, distinctEntry(card, before));
  });
  if (driver !== undefined && before.drivers?.includes(driver) === false) {
    added = edit(added, (yaml) => yaml.append(["drivers"], driver));
  }
  if (section !== "isa") return added;
  const cmdline = followCard(before.cmdline, undefined, describe(added).isa.at(-1));
  return setText(added, "cmdline", cmdline);
}
