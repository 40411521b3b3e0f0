import { relative, sep } from "node:path";

/** All of the bundled command lies in one folder. */
export function isOwnFile(path: string): boolean {
  return path.startsWith(import.meta.dirname + sep);
}

/** A file in or below the current folder goes by its relative name. */
export function shownName(path: string): string {
  const name = relative(process.cwd(), path);
  return name.startsWith(`..${sep}`) ? path : name;
}

/** The arguments that make another Node process load files as this one does. */
export function loaderArguments(): string[] {
  return [...process.execArgv, "--import", new URL("register.js", import.meta.url).href];
}
