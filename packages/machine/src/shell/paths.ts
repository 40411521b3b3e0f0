import { KernelError } from "@plugbus/driver-core";
import type { FileSystem, MaybePromise } from "@plugbus/driver-core";
import type { Word } from "./parse.js";

/** Links in sysfs form cycles, so the number of matches for a pattern needs a limit. */
const maxMatches = 10_000;

export function joinPath(folder: string, name: string): string {
  if (name.startsWith("/") || folder === "") return name;
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** Removes `.` and `..` lexically, as sh's cd does: `..` undoes a link that was followed. */
export function logicalPath(path: string): string {
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return `/${steps.join("/")}`;
}

export function isFolder(fs: FileSystem, path: string): boolean {
  return fs.exists(path) && fs.stat(path).kind === "directory";
}

/** As in sh, a bad path does not keep the others from being used. The first failure is reported. */
export async function forEachPath(
  names: readonly string[],
  use: (name: string) => MaybePromise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  for (const name of names) {
    try {
      await use(name);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** Only the last `*` is ever retried, so no pattern takes long. */
function matches(pattern: string, name: string): boolean {
  let [inPattern, inName, star, starMatched] = [0, 0, -1, 0];
  while (inName < name.length) {
    if (pattern[inPattern] === "*") [star, starMatched] = [inPattern++, inName];
    else if (pattern[inPattern] === "?" || pattern[inPattern] === name[inName])
      [inPattern, inName] = [inPattern + 1, inName + 1];
    else if (star < 0) return false;
    else [inPattern, inName] = [star + 1, ++starMatched];
  }
  return /^\**$/.test(pattern.slice(inPattern));
}

/** The paths that a pattern names; as in sh, the word itself if there are none. */
export function expand(fs: FileSystem, cwd: string, { text, isPattern }: Word): string[] {
  if (!isPattern) return [text];
  let found = [text.startsWith("/") ? "/" : ""];
  for (const step of text.split("/").filter(Boolean)) {
    found = found.flatMap((path) => {
      const folder = joinPath(cwd, path);
      if (!isFolder(fs, folder)) return [];
      const names =
        step === "." || step === ".."
          ? [step]
          : fs.list(folder).filter((name) => matches(step, name));
      return names.map((name) => joinPath(path, name));
    });
    if (found.length > maxMatches)
      throw new KernelError("ERANGE", `${text} matches more than ${maxMatches} paths`);
  }
  return found.length > 0 ? found : [text];
}
