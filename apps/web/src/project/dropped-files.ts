import { loadImage, romOf } from "@plugbus/card-image";
import { readModels, writeDescription } from "@plugbus/machine-description";
import { hexBytes, IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import { decodeText, InputError, printable } from "@plugbus/text-input";
import { editYaml } from "../editing/yaml-editor.js";
import { count, freeName } from "../words.js";
import { encodeProject } from "./code.js";
import {
  devicesIn,
  isCodeFile,
  isDescription,
  isModelsFile,
  unpack,
  type DroppedFile,
} from "./file-kinds.js";
import { FILE_KEYS, namedFiles, withTextIn } from "./files.js";
import { describe, projectOf, readProject, type Project } from "./project.js";

export interface Dropped {
  readonly project: Project;
  /** A description was among the files, so this is another machine. */
  readonly replaces: boolean;
  readonly summary: string;
  /** What the files leave in doubt, and what in them could not be used. */
  readonly notes: readonly string[];
  /** The label of the first card that was added. */
  readonly firstCard: string | undefined;
}

function withCode(project: Project, { name, bytes }: DroppedFile): Project {
  return withTextIn(project, "code", name, decodeText(bytes).replaceAll("\r\n", "\n"));
}

/** A description may come before the files that it names; any other fault refuses it. */
function openDescription({ name, bytes }: DroppedFile, code: readonly DroppedFile[]): Project {
  const project = code.reduce(withCode, projectOf(decodeText(bytes)));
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
    const cardCount = devicesIn({ name, bytes }).cards.length;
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

function withModels(project: Project, { name, bytes }: DroppedFile): Project {
  readModels(bytes, { file: name });
  const file = freeName(name, (other) => project.files.has(other));
  const text = editYaml(project.text, (yaml) => yaml.append(["models"], yaml.text(file)));
  const added = { text, files: new Map(project.files).set(file, bytes) };
  const [fault] = readProject(added).problems ?? [];
  if (fault) throw new InputError({ file: name, message: fault.message });
  return added;
}

/** A listing that has the mainboard's devices too is a whole PC, as it is for `init --from`. */
function descriptionOf(listing: DroppedFile): DroppedFile {
  const { cards, firmware } = devicesIn(listing);
  const text = writeDescription({
    cards: cards.map((image) => ({ rom: romOf(image), notes: image.notes })),
    firmware,
    notes: [`The devices in ${listing.name}.`],
  });
  return { name: listing.name, bytes: new TextEncoder().encode(text) };
}

function notesOn(file: DroppedFile): string[] {
  const { cards, firmware } = devicesIn(file);
  const notes = new Set([...cards, ...firmware].flatMap((device) => device.notes ?? []));
  return Array.from(notes, (note) => printable(`${file.name}: ${note}`));
}

function namesOf(files: readonly DroppedFile[]): string {
  return files.length > 2
    ? count(files.length, "file")
    : files.map(({ name }) => name).join(" and ");
}

/** Takes all of the files, or throws and takes none. */
export function takeFiles(current: Project, dropped: readonly DroppedFile[]): Dropped {
  const unpacked = dropped.flatMap(unpack);
  const code = unpacked.filter(isCodeFile);
  const files = unpacked.filter((file) => !code.includes(file));
  const descriptions = files.filter(isDescription);
  const expected = namedFiles(descriptions[0] ? decodeText(descriptions[0].bytes) : current.text);
  const listings = files.filter(
    (file) =>
      !(descriptions.includes(file) || expected.has(file.name) || isModelsFile(file)) &&
      devicesIn(file).firmware.length > 0,
  );
  const [description, second] = [...descriptions, ...listings.map(descriptionOf)];
  if (second) throw new Error("Two of these files describe a whole PC; open one at a time");
  let project = description ? openDescription(description, code) : code.reduce(withCode, current);
  const done = description ? [`Opened ${description.name}`] : [];
  if (code.length > 0) done.push(`The code in ${namesOf(code)} is now under Lab`);

  const named = namedFiles(project.text);
  const others = files.filter((file) => file !== description && !listings.includes(file));
  const wanted = others.filter((file) => named.has(file.name) && !isAnotherCard(project, file));
  for (const { name, bytes } of wanted) {
    project = { ...project, files: new Map(project.files).set(name, bytes) };
  }
  if (wanted.length > 0) done.push(`Took in ${namesOf(wanted)}`);
  if (!description && !readProject(current).problems) describe(project);

  const models = others.filter((file) => !wanted.includes(file) && isModelsFile(file));
  project = models.reduce(withModels, project);
  if (models.length > 0) done.push(`The models in ${namesOf(models)} are now under Add a card`);

  const dumps = others.filter((file) => !wanted.includes(file) && !models.includes(file));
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
    notes: [...listings, ...dumps].flatMap(notesOn),
    replaces: description !== undefined,
    summary: printable(`${done.join(". ")}.`),
  };
}
