import {
  readDescription,
  type DescriptionChecks,
  type MachineDescription,
} from "@plugbus/machine-description";
import { isInputError, quoted, type InputProblem } from "@plugbus/text-input";
import { descriptionChecks } from "@plugbus/machine";
import { messageOf } from "../words.js";
import { readWithoutOwnParts } from "./own-parts.js";

/** All that the user has made: a description, and the files that it may name. */
export interface Project {
  readonly text: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export type Reading =
  | { readonly description: MachineDescription; readonly problems?: undefined }
  | { readonly description?: undefined; readonly problems: readonly InputProblem[] };

export const DESCRIPTION_FILE = "machine.yaml";

export function projectOf(text: string): Project {
  return { text, files: new Map() };
}

export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

/** A browser is not told a dropped file's folder, so a path stands for the file of that name. */
export function fileOf({ files }: Pick<Project, "files">, path: string): Uint8Array {
  const bytes = files.get(baseName(path));
  if (bytes) return bytes;
  throw new Error(`the file ${quoted(baseName(path))} is not here yet; drop it on the page`);
}

/** A project never changes, and one edit asks for its description several times. */
const descriptions = new WeakMap<Project, MachineDescription>();

/** Throws an `InputError`. */
export function describeWith(project: Project, checks: DescriptionChecks): MachineDescription {
  return readDescription(project.text, {
    file: DESCRIPTION_FILE,
    readFile: (path) => fileOf(project, path),
    checks,
  });
}

export function hasCode({ files }: Project): boolean {
  return [...files.keys()].some((name) => name.startsWith("code/"));
}

/** The machine as it is while none of the project's code runs. Throws an `InputError`. */
export function describe(project: Project): MachineDescription {
  const read = (checks: DescriptionChecks): MachineDescription => describeWith(project, checks);
  const description =
    descriptions.get(project) ??
    (hasCode(project) ? readWithoutOwnParts(read) : read(descriptionChecks()));
  descriptions.set(project, description);
  return description;
}

export function readProject(project: Project): Reading {
  try {
    return { description: describe(project) };
  } catch (error) {
    return { problems: problemsOf(error) };
  }
}

export function problemsOf(error: unknown): readonly InputProblem[] {
  return isInputError(error) ? error.problems : [{ file: "", message: messageOf(error) }];
}
