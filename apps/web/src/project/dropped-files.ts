import { loadImage } from "@plugbus/card-image";
import { decodeText, InputError, inputLimits, printable } from "@plugbus/text-input";
import { editYaml, parseYaml } from "../editing/yaml-editor.js";
import { count, freeName } from "../words.js";
import { encodeProject } from "./code.js";
import { baseName, describe, problemsOf, readProject, type Project } from "./project.js";

export interface DroppedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Dropped {
  readonly project: Project;
  /** A description was among the files, so this is another machine. */
  readonly replaces: boolean;
  readonly summary: string;
}

const MACHINE_KEY =
  /(?:^|[{,])\s*["']?(?:isapnp|isa|eisa|pnpbios|acpi|reserved|cmdline|drivers|isapnpConf)["']?\s*:/m;

/** Card YAML has `version` and `name` too, but also an `id`. */
function isDescription({ name, bytes }: DroppedFile): boolean {
  const text = decodeText(bytes);
  if (text.includes("\0")) return false;
  const isCard = /^(?:\{\s*)?["']?(?:id|devices)["']?\s*:/m.test(text);
  if (isCard) return false;
  if (MACHINE_KEY.test(text)) return true;
  return /\.(?:ya?ml|json)$/i.test(name) && !/["']?\bid["']?\s*:/.test(text);
}

/** The names of the files that a description's text asks for, whether or not it has errors. */
export function namedFiles(text: string): Set<string> {
  const names = new Set<string>();
  try {
    const written = parseYaml(text).toJS() as Record<string, unknown>;
    const cards = [written.isapnp].flat() as (Record<string, unknown> | undefined)[];
    const { isapnpConf, pnpIds, eisaIds } = written;
    for (const path of [isapnpConf, pnpIds, eisaIds, ...cards.map((card) => card?.rom)]) {
      if (typeof path === "string" && path !== "") names.add(baseName(path));
    }
  } catch {
    // Text that is no mapping names nothing, and reading it reports why.
  }
  return names;
}

/** A description may come before the files that it names; any other fault refuses it. */
function openDescription({ name, bytes }: DroppedFile): Project {
  const project = { text: decodeText(bytes), files: new Map<string, Uint8Array>() };
  const faults = readProject(project).problems?.filter(
    ({ key = "" }) => !/(?:\.rom|^isapnpConf|^pnpIds|^eisaIds)$/.test(key),
  );
  if (faults?.length) throw new InputError(...faults.map((fault) => ({ ...fault, file: name })));
  return project;
}

function withCards(project: Project, { name, bytes }: DroppedFile): [Project, number] {
  const { cardCount } = loadImage(bytes, { file: name, card: 1 });
  if (readProject(project).problems) {
    throw new Error(`${printable(name)} was not added: correct the machine's YAML first`);
  }
  const file = freeName(name, (other) => project.files.has(other));
  const text = editYaml(project.text, (yaml) => {
    for (let board = 1; board <= cardCount; board++) {
      const entry = { rom: yaml.text(file), ...(cardCount > 1 && { board: String(board) }) };
      yaml.append(["isapnp"], entry);
    }
  });
  const added = { text, files: new Map(project.files).set(file, bytes) };
  try {
    describe(added);
  } catch (error) {
    throw new InputError(...problemsOf(error).map(({ message }) => ({ file: name, message })));
  }
  return [added, cardCount];
}

/** Takes all of the files, or throws and takes none. */
export function takeFiles(current: Project, files: readonly DroppedFile[]): Dropped {
  for (const { name, bytes } of files) {
    if (bytes.length <= inputLimits.fileSize) continue;
    throw new InputError({ file: name, message: "larger than the limit of 1 MiB" });
  }
  const [description, second] = files.filter(isDescription);
  if (second) throw new Error("Two of these files are descriptions; open one at a time");
  let project = description ? openDescription(description) : current;
  const done = description ? [`Opened ${description.name}`] : [];

  const named = namedFiles(project.text);
  const others = files.filter((file) => file !== description);
  for (const { name, bytes } of others.filter((file) => named.has(file.name))) {
    done.push(`${project.files.has(name) ? "Replaced" : "Added"} ${name}`);
    project = { ...project, files: new Map(project.files).set(name, bytes) };
  }
  if (!description && !readProject(current).problems) describe(project);

  for (const file of others.filter(({ name }) => !named.has(name))) {
    const [added, cards] = withCards(project, file);
    project = added;
    done.push(`Added ${count(cards, "card")} from ${file.name}`);
  }
  // What cannot be saved or shared is not taken.
  encodeProject(project);
  return {
    project,
    replaces: description !== undefined,
    summary: printable(`${done.join(". ")}.`),
  };
}
