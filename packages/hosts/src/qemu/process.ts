import { execFileSync, spawn } from "node:child_process";
import {
  accessSync,
  closeSync,
  constants,
  openSync,
  readFileSync,
  readSync,
  writeSync,
} from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { HostError } from "../errors.js";

const HEARTBEAT = "~";
const ERROR_LOG = "errors.txt";
/** Generous, since QEMU may start slowly on a busy computer. */
const PATIENCE_SECONDS = { reply: 30, exit: 5 };

/**
 * Port accesses block this thread, so it cannot use Node's timers or child-process events. A shell
 * in a process group of its own does their work. It reports QEMU's exit, sends a heartbeat that
 * wakes a blocked read, and ends the group when descriptor 3 closes, even if Node was killed.
 */
const SUPERVISOR = `
trap '' TERM
exec 4<&0
{ "$@" <&4 2>${ERROR_LOG}; printf '\\nEXIT %s\\n' $?; } &
qemu=$!
while sleep 1; do printf '${HEARTBEAT}'; done &
read _ <&3 || { rm -rf "$0"; kill -s TERM 0; { sleep 1; kill -s KILL 0; } & wait $qemu; }
rm -rf "$0"
kill -s KILL 0
`;

/** The path of QEMU's program, which is looked for as a shell would. */
export function findQemu(program: string): string {
  const folders = program.includes("/") ? [""] : (process.env.PATH?.split(delimiter) ?? []);
  const found = folders.map((folder) => resolve(folder, program)).find(isExecutable);
  if (found !== undefined) return found;
  const advice = "install QEMU (on Debian, the package qemu-system-x86)";
  throw new HostError("ENOENT", `${program} was not found; ${advice}`);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** With it mkfifo, sleep and rm are found, even if the user's PATH holds nothing but QEMU. */
function toolEnvironment(): NodeJS.ProcessEnv {
  const folders = [process.env.PATH, "/usr/bin", "/bin"].filter(Boolean);
  return { ...process.env, PATH: folders.join(delimiter) };
}

export function makeFifos(...paths: string[]): void {
  execFileSync("mkfifo", paths, { stdio: "pipe", env: toolEnvironment() });
}

/** Both ends in blocking mode. Neither would open alone, so a third descriptor stands in. */
function openFifo(path: string): { readEnd: number; writeEnd: number } {
  const both = openSync(path, constants.O_RDWR);
  const ends = { readEnd: openSync(path, "r"), writeEnd: openSync(path, constants.O_WRONLY) };
  closeSync(both);
  return ends;
}

/** QEMU, with its standard input and output as a synchronous exchange of lines. */
export class QemuProcess implements Disposable {
  readonly #folder: string;
  readonly #group: number | undefined;
  readonly #descriptors: { requests: number; replies: number; lifeline: number };
  readonly #buffer = Buffer.alloc(0x1_0000);
  #unread = "";
  #hasExited = false;
  #failure: HostError | undefined;

  /** QEMU runs in `folder`, which is deleted when it ends. */
  constructor(program: string, args: readonly string[], folder: string) {
    this.#folder = folder;
    const paths = ["requests", "replies", "lifeline"].map((name) => join(folder, name));
    makeFifos(...paths);
    const [requests, replies, lifeline] = paths.map(openFifo) as [Fifo, Fifo, Fifo];
    const theirs = [requests.readEnd, replies.writeEnd, lifeline.readEnd] as const;
    const shell = spawn("/bin/sh", ["-c", SUPERVISOR, folder, program, ...args], {
      cwd: folder,
      env: toolEnvironment(),
      detached: true,
      stdio: [theirs[0], theirs[1], "ignore", theirs[2]],
    });
    // A failed start shows as the end of the replies.
    shell.on("error", () => undefined).unref();
    theirs.forEach((descriptor) => closeSync(descriptor));
    this.#group = shell.pid;
    this.#descriptors = {
      requests: requests.writeEnd,
      replies: replies.readEnd,
      lifeline: lifeline.writeEnd,
    };
  }

  /** False once it is known to have ended or hung, or has been stopped. */
  get isRunning(): boolean {
    return this.#failure === undefined;
  }

  send(line: string): void {
    if (this.#failure) throw this.#failure;
    try {
      writeSync(this.#descriptors.requests, `${line}\n`);
    } catch {
      // The next `receive` finds out why.
    }
  }

  /** The next line. Throws if QEMU has ended, or sends nothing for a long time. */
  receive(): string {
    const line = this.#nextLine(PATIENCE_SECONDS.reply);
    if (line !== undefined && !this.#hasExited) return line;
    throw (this.#failure ??= this.#explain(line));
  }

  /** Asks QEMU to finish its files and exit, and waits for that. */
  stop(): void {
    this.#failure ??= new HostError("EIO", "QEMU has been stopped");
    if (this.#hasExited || this.#group === undefined) return;
    try {
      process.kill(-this.#group, "SIGTERM");
    } catch {
      // The group has gone already, and the replies end.
    }
    while (this.#nextLine(PATIENCE_SECONDS.exit)?.startsWith("EXIT") === false);
  }

  /** Returns when no process of the group is left. Call `stop` first. */
  [Symbol.dispose](): void {
    const { requests, replies, lifeline } = this.#descriptors;
    try {
      writeSync(lifeline, "\n");
      while (this.#nextLine(PATIENCE_SECONDS.exit) !== undefined);
    } catch {
      // Someone else has killed the supervisor.
    }
    for (const descriptor of [requests, replies, lifeline]) closeSync(descriptor);
  }

  /** Undefined if none comes in time, or the supervisor has gone. */
  #nextLine(patienceSeconds: number): string | undefined {
    const deadline = performance.now() + 1000 * patienceSeconds;
    let end: number;
    while ((end = this.#unread.indexOf("\n")) < 0) {
      if (performance.now() > deadline) return undefined;
      const length = readSync(this.#descriptors.replies, this.#buffer);
      this.#hasExited ||= length === 0;
      if (length === 0) return undefined;
      this.#unread += this.#buffer.toString("latin1", 0, length).replaceAll(HEARTBEAT, "");
    }
    const line = this.#unread.slice(0, end);
    this.#unread = this.#unread.slice(end + 1);
    this.#hasExited ||= line.startsWith("EXIT");
    return line;
  }

  #explain(lastLine: string | undefined): HostError {
    if (!this.#hasExited) {
      return new HostError("EIO", `QEMU has not answered for ${PATIENCE_SECONDS.reply} seconds`);
    }
    const status = lastLine?.split(" ")[1];
    if (status === undefined) return new HostError("EIO", "QEMU has been killed");
    const cause = this.#lastWords();
    return new HostError("EIO", `QEMU has ended with status ${status}${cause && `: ${cause}`}`);
  }

  #lastWords(): string {
    const lines = readFileSync(join(this.#folder, ERROR_LOG), "utf8").split("\n");
    // After a signal the last line is the shell's, and QEMU's own comes before it.
    const errors = lines.filter((line) => line !== "" && !line.includes("warning:"));
    return errors.slice(-2).join("; ");
  }
}

type Fifo = ReturnType<typeof openFifo>;
