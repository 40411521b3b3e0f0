// The files of a project. One with a plain name is input to the description. Any other kind of
// file has a folder, which no dropped file can be in, and needs no change to the stored format.
import { isScalar, isSeq, visit } from "yaml";
import { editYaml, parseYaml } from "../editing/yaml-editor.js";
import { baseName, hasCode, type Project } from "./project.js";

interface FileKind {
  /** Whether share links hold these files. */
  readonly isShared: boolean;
}

const FOLDERS = {
  /** Card YAML that is typed and not yet written to the card, by the card's label. */
  drafts: { isShared: false },
  /** The user's drivers and chips, by file name. */
  code: { isShared: true },
  /** `name` holds the name of the lesson that this machine is for. */
  lesson: { isShared: true },
  /** `unread` is there while code from a link awaits the reader's agreement, `passed` after a check. */
  marks: { isShared: false },
} satisfies Record<string, FileKind>;

export type Folder = keyof typeof FOLDERS;

/** The keys of a description, at any depth, whose values are files to be read. */
export const FILE_KEYS: ReadonlySet<string> = new Set([
  "rom",
  "image",
  "models",
  "isapnpConf",
  "pnpIds",
  "eisaIds",
]);

function kindOf(name: string): FileKind | undefined {
  const kinds: [string, FileKind][] = Object.entries(FOLDERS);
  return kinds.find(([folder]) => name.startsWith(`${folder}/`))?.[1];
}

export function textIn({ files }: Project, folder: Folder, name: string): string | undefined {
  const bytes = files.get(`${folder}/${name}`);
  return bytes && new TextDecoder().decode(bytes);
}

/** The texts in a folder, by name. */
export function textsIn({ files }: Project, folder: Folder): Record<string, string> {
  return Object.fromEntries(
    [...files]
      .filter(([path]) => path.startsWith(`${folder}/`))
      .map(([path, bytes]) => [path.slice(folder.length + 1), new TextDecoder().decode(bytes)]),
  );
}

/** With no text, the file is removed. */
export function withTextIn(
  project: Project,
  folder: Folder,
  name: string,
  text: string | undefined,
): Project {
  const path = `${folder}/${name}`;
  if (text === undefined) return keepFiles(project, (other) => other !== path);
  return { ...project, files: new Map(project.files).set(path, new TextEncoder().encode(text)) };
}

export function keepFiles(project: Project, isKept: (name: string) => boolean): Project {
  return { ...project, files: new Map([...project.files].filter(([name]) => isKept(name))) };
}

/** The files that are there for the description to name. */
export function inputFiles({ files }: Project): [name: string, bytes: Uint8Array][] {
  return [...files].filter(([name]) => !kindOf(name));
}

/** Whether two projects are sure to give the same description. */
export function hasSameInput(a: Project, b: Project): boolean {
  const inputs = inputFiles(a);
  return (
    a.text === b.text &&
    inputs.length === inputFiles(b).length &&
    inputs.every(([name, bytes]) => b.files.get(name) === bytes)
  );
}

/** The names of the files that a description's text asks for, whether or not it has errors. */
export function namedFiles(text: string): Set<string> {
  const names = new Set<string>();
  const collect = (key: unknown, value: unknown): unknown => {
    const paths = FILE_KEYS.has(String(key)) ? [value].flat() : [];
    for (const path of paths) if (typeof path === "string" && path) names.add(baseName(path));
    return value;
  };
  try {
    parseYaml(text).toJS({ reviver: collect });
  } catch {
    // Text with a broken alias names nothing, and reading it reports why.
  }
  return names;
}

/** A description's text with each path of a file replaced. */
export function withPaths(text: string, replace: (path: string) => string): string {
  return editYaml(text, ({ root }) =>
    visit(root, {
      Pair(_, { key, value }) {
        if (!FILE_KEYS.has(String(key))) return;
        for (const path of isSeq(value) ? value.items : [value]) {
          if (isScalar(path) && typeof path.value === "string") path.value = replace(path.value);
        }
      },
    }),
  );
}

/** A link's project as its reader gets it: its code may not run until the reader has agreed. */
export function receivedPart(project: Project): Project {
  const shared = keepFiles(project, (name) => kindOf(name)?.isShared ?? true);
  return hasCode(shared) ? withTextIn(shared, "marks", "unread", "") : shared;
}

export function hasUnreadCode(project: Project): boolean {
  return textIn(project, "marks", "unread") !== undefined;
}

/** What a link holds: no file that the description has ceased to name, and nothing private. */
export function sharedPart(project: Project): Project {
  const { text } = project;
  const named = namedFiles(text);
  // YAML with a syntax error may name a file in a place that the parser gave up on.
  const isBroken = parseYaml(text).errors.length > 0;
  return keepFiles(
    project,
    (name) => kindOf(name)?.isShared ?? (named.has(name) || (isBroken && text.includes(name))),
  );
}
