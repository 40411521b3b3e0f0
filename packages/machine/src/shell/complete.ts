import { commands } from "./commands/index.js";
import { isFolder, joinPath } from "./paths.js";
import type { Session } from "./session.js";

export interface Completion {
  /** The unfinished word at the end of the line. */
  readonly word: string;
  /** What can replace it. */
  readonly choices: readonly string[];
}

function pathsBeside(session: Session, word: string): string[] {
  const prefix = word.slice(0, word.lastIndexOf("/") + 1);
  const folder = joinPath(session.cwd, prefix);
  if (!isFolder(session.fs, folder)) return [];
  return session.fs
    .list(folder)
    .map((name) => prefix + name + (isFolder(session.fs, joinPath(folder, name)) ? "/" : ""));
}

export function complete(session: Session, line: string): Completion {
  const stage = line.split(/[;|&]/).at(-1) ?? "";
  const [name = "", ...args] = stage.trimStart().split(/[\s>]+/);
  const word = args.at(-1) ?? name;
  const listed = args.length === 0 ? Object.keys(commands) : commands[name]?.candidates?.(session);
  const candidates = (stage.includes(">") ? undefined : listed) ?? pathsBeside(session, word);
  return { word, choices: candidates.filter((candidate) => candidate.startsWith(word)) };
}
