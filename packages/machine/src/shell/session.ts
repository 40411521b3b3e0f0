import { KernelError } from "@plugbus/driver-core";
import type { FileSystem, MaybePromise, OpenFile } from "@plugbus/driver-core";
import { readInteger, readPort } from "@plugbus/text-input";
import type { Machine } from "../boot/machine.js";
import type { Data } from "./bytes.js";
import { joinPath } from "./paths.js";

/** Something that prints as the machine runs, such as the port trace. */
export interface Watcher extends Disposable {
  /** Called after each command. */
  flush?(): void;
}

/** What a shell remembers between commands. */
export class Session {
  readonly machine: Machine;
  /** Prints at once, whatever the running command's output is redirected to. */
  readonly announce: (text: string) => void;
  /** The errno name and message of an error, and the user's line if it came from one. */
  readonly explain: (error: unknown) => string;
  readonly files: Map<number, OpenFile> = new Map();
  readonly watchers: Map<string, Watcher> = new Map();
  /** How many reads wait in the background. */
  backgroundReads = 0;
  cwd = "/";
  previousCwd = "/";
  ended = false;

  constructor(
    machine: Machine,
    announce: (text: string) => void,
    explain: (error: unknown) => string,
  ) {
    this.machine = machine;
    this.explain = explain;
    this.announce = announce;
  }

  get fs(): FileSystem {
    return this.machine.kernel.fs;
  }

  path(name: string): string {
    if (name === "") throw new KernelError("ENOENT", "an empty word is no path");
    return joinPath(this.cwd, name);
  }
}

export interface Call {
  readonly session: Session;
  readonly args: readonly string[];
  /** The letters of the options given. */
  readonly flags: ReadonlySet<string>;
  /** What the command before it in a pipeline printed. */
  readonly input: Data;
  readonly print: (data: Data) => void;
}

export interface Command {
  /** Its arguments: `NEEDED`, `[OPTIONAL]`, a final `...` for more, and `[-ab]` for options. */
  readonly usage: string;
  readonly summary: string;
  /** What Tab offers for its arguments; paths by default. */
  readonly candidates?: (session: Session) => readonly string[];
  /** Its arguments are text, so one that starts with a dash is no mistake. */
  readonly takesText?: boolean;
  run(call: Call): MaybePromise<void>;
}

export type Commands = Readonly<Record<string, Command>>;

export function numberArgument(
  text: string | undefined,
  max: number,
  read: typeof readInteger = readInteger,
): number {
  const reading = read(text ?? "");
  if ("problem" in reading) throw new KernelError("EINVAL", reading.problem);
  if (reading.value > max)
    throw new KernelError("ERANGE", `${text ?? ""} is more than 0x${max.toString(16)}`);
  return reading.value;
}

export function portArgument(text: string | undefined): number {
  return numberArgument(text, 0xffff, readPort);
}

export function secondsArgument(text: string, max: number): number {
  const seconds = /^\d*\.?\d+$/.test(text) ? Number(text) : Infinity;
  if (seconds > max) throw new KernelError("EINVAL", `expected 0 to ${max} seconds, found ${text}`);
  return seconds;
}

export function lines(items: readonly string[]): string {
  return items.map((item) => `${item}\n`).join("");
}
