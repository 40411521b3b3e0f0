import { loadImage, romOf } from "@plugbus/card-image";
import { hexBytes, IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import { decodeText, InputError, printable } from "@plugbus/text-input";
import { editYaml } from "../editing/yaml-editor.js";
import { count, freeName } from "../words.js";
import { encodeProject } from "./code.js";
import { countCards, isDescription, unpack, type DroppedFile } from "./file-kinds.js";
import { FILE_KEYS, namedFiles } from "./files.js";
import { describe, readProject, type Project } from "./project.js";

export interface Dropped {
  readonly project: Project;
  /** A description was among the files, so this is another machine. */
  readonly replaces: boolean;
  readonly summary: string;
  /** The label of the first card that was added. */
  readonly firstCard: string | undefined;
}

/** A description may come before the files that it names; any other fault refuses it. */
function openDescription({ name, bytes }: DroppedFile): Project {
  const project = { text: decodeText(bytes), files: new Map<string, Uint8Array>() };
  const faults = readProject(project).problems?.filter(
    ({ key = "" }) => !FILE_KEYS.has(key.replace(/^.*\.|\[\d+\]$/g, "")),
  );
  if (faults?.length) throw new InputError(...faults.map((fault) => ({ ...fault, file: name })));
  return project;
}

/** Many dumps are called eeprom.bin. Only a new dump of the same card replaces the old one. */
function isAnotherCard({ files }: Project, { name, bytes }: DroppedFile): boolean {
  const old = files.get(name);
  if (!old) return false;
  const identifierOf = (content: Uint8Array): string =>
    hexBytes(romOf(loadImage(content, { file: name, card: 1 })).subarray(0, IDENTIFIER_LENGTH));
  try {
    return identifierOf(old) !== identifierOf(bytes);
  } catch {
    // One of them is no card, such as an isapnp.conf.
    return false;
  }
}

/** Gives the project with every card of these files, and how many there were. */
function withCards(project: Project, dumps: readonly DroppedFile[]): [Project, number] {
  const files = new Map(project.files);
  const entries = dumps.flatMap(({ name, bytes }) => {
    const cardCount = countCards({ name, bytes });
    // A copy of the same file that is left from an earlier drop is used again.
    const file = freeName(name, (other) => {
      const old = files.get(other);
      return old !== undefined && hexBytes(old) !== hexBytes(bytes);
    });
    files.set(file, bytes);
    return Array.from({ length: cardCount }, (_, at) => ({
      file,
      board: cardCount > 1 ? { board: String(at + 1) } : {},
    }));
  });
  if (readProject(project).problems)
    throw new Error("Correct the machine's YAML, and then add cards.");
  const text = editYaml(project.text, (yaml) => {
    for (const { file, board } of entries)
      yaml.append(["isapnp"], { rom: yaml.text(file), ...board });
  });
  const added = { text, files };
  // The lines of these faults are in a text that the user will never see.
  const [fault] = readProject(added).problems ?? [];
  if (fault) throw new Error(printable(fault.message));
  return [added, entries.length];
}

function namesOf(files: readonly DroppedFile[]): string {
  return files.length > 2
    ? count(files.length, "file")
    : files.map(({ name }) => name).join(" and ");
}

/** Takes all of the files, or throws and takes none. */
export function takeFiles(current: Project, dropped: readonly DroppedFile[]): Dropped {
  const files = dropped.flatMap(unpack);
  const [description, second] = files.filter(isDescription);
  if (second) throw new Error("Two of these files are descriptions; open one at a time");
  let project = description ? openDescription(description) : current;
  const done = description ? [`Opened ${description.name}`] : [];

  const named = namedFiles(project.text);
  const others = files.filter((file) => file !== description);
  const wanted = others.filter((file) => named.has(file.name) && !isAnotherCard(project, file));
  for (const { name, bytes } of wanted) {
    project = { ...project, files: new Map(project.files).set(name, bytes) };
  }
  if (wanted.length > 0) done.push(`Took in ${namesOf(wanted)}`);
  if (!description && !readProject(current).problems) describe(project);

  const dumps = others.filter((file) => !wanted.includes(file));
  let firstCard: string | undefined;
  if (dumps.length > 0) {
    const [added, cards] = withCards(project, dumps);
    project = added;
    firstCard = describe(added).isapnp.at(-cards)?.label;
    done.push(`Added ${count(cards, "card")} from ${namesOf(dumps)}`);
  }
  // What cannot be saved or shared is not taken.
  encodeProject(project);
  return {
    project,
    firstCard,
    replaces: description !== undefined,
    summary: printable(`${done.join(". ")}.`),
  };
}
