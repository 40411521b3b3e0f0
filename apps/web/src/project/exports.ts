import { fileBytesOf } from "@plugbus/card-image";
import { writeIsapnpConf, type ConfDevice } from "@plugbus/isapnptools";
import type { Plan, PlannedDevice } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { applyQuirks } from "@plugbus/pnp-core";
import { descriptorsOfSet, hexBytes, readCard, type LogicalDevice } from "@plugbus/pnp-format";
import { needsNothing, offers } from "@plugbus/resource-solver";
import { strToU8, zipSync } from "fflate";
import { editYaml } from "../editing/yaml-editor.js";
import { fileStem, freeName } from "../words.js";
import { cardSources } from "./card-images.js";
import { textsIn, withPaths } from "./files.js";
import { baseName, describe, DESCRIPTION_FILE, type Project } from "./project.js";

export interface Download {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** One YAML file with the cards' images in it; an archive if there are other files or code too. */
export function exportDescription(project: Project): Download {
  const description = describe(project);
  let text = editYaml(project.text, (yaml) => {
    cardSources(project).forEach(({ key, image }, index) => {
      if (key !== "rom") return;
      const entry = yaml.entry(["isapnp"], index);
      if (!entry.has("name")) yaml.set(entry, "name", yaml.text(description.isapnp[index]?.label));
      yaml.delete(entry, "board");
      yaml.rename(entry, "rom", "hex");
      yaml.set(entry, "hex", hexBytes(fileBytesOf(image), " "));
    });
  });

  const beside = new Map<string, Uint8Array>();
  const plainNames = new Map<string, string>();
  text = withPaths(text, (path) => {
    const plain = baseName(path).replace(/[^\w.-]|^[.-]/g, "_");
    const name =
      plainNames.get(baseName(path)) ??
      freeName(plain, (other) => beside.has(other) || other === DESCRIPTION_FILE);
    plainNames.set(baseName(path), name);
    // A disk image is not read until the machine boots, so it may be missing.
    const bytes = project.files.get(baseName(path));
    if (bytes) beside.set(name, bytes);
    return bytes ? name : path;
  });

  for (const [name, code] of Object.entries(textsIn(project, "code"))) {
    beside.set(name.replace(/[^\w.-]|^[.-]/g, "_"), strToU8(code));
  }

  const stem = fileStem(description.name, "machine");
  if (beside.size === 0) return { name: `${stem}.yaml`, content: text };
  beside.set(DESCRIPTION_FILE, strToU8(text));
  return { name: `${stem}.zip`, content: zipSync(Object.fromEntries(beside)) };
}

/** A plan lists only what a device holds, so this finds the descriptor that each answers. */
function assignmentOf(device: LogicalDevice, planned: PlannedDevice): ConfDevice["assignment"] {
  if (!planned.configured) return null;
  const descriptors = descriptorsOfSet(
    applyQuirks(device.ids, device.options).options,
    planned.set,
  );
  const waiting = [...planned.resources];
  const values = descriptors.map((descriptor) => {
    const [next] = waiting;
    const answers = next?.kind === descriptor.kind && offers(descriptor, next.start);
    return answers && !needsNothing(descriptor) ? (waiting.shift() ?? null) : null;
  });
  return { descriptors, values };
}

/** Undefined if no ISA PnP card can be reached. */
export function exportIsapnpConf(description: MachineDescription, plan: Plan): string | undefined {
  if (plan.readPort === null) return undefined;
  const cards = description.isapnp.flatMap(({ rom }, index) => {
    const { id, serial, name, devices } = readCard(rom);
    const planned = plan.devices.filter(
      ({ entry, status }) => entry === index && status !== "damaged",
    );
    const listed = planned.flatMap((own): ConfDevice[] => {
      const logical = own.logical ?? 0;
      const device = devices[logical];
      if (!device) return [];
      const note = own.reason ?? undefined;
      return [{ logical, name: device.name, assignment: assignmentOf(device, own), note }];
    });
    return listed.length > 0 ? [{ id, serial, name, devices: listed }] : [];
  });
  return writeIsapnpConf(cards, { readPort: plan.readPort, title: description.name });
}
