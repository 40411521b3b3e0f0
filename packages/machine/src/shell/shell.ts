import { toKernelError } from "@plugbus/driver-core";
import { concatBytes } from "@plugbus/pnp-format";
import { printable, printableLines } from "@plugbus/text-input";
import type { Machine } from "../boot/machine.js";
import { readArguments } from "./arguments.js";
import { bytesOf, textOf } from "./bytes.js";
import type { Data } from "./bytes.js";
import { commandNamed } from "./commands/index.js";
import { complete } from "./complete.js";
import type { Completion } from "./complete.js";
import { parseLine } from "./parse.js";
import type { Pipeline, Stage } from "./parse.js";
import { expand } from "./paths.js";
import { Session } from "./session.js";
import { openSink } from "./streams.js";

/** Where a shell prints. Control characters are already escaped. */
export interface ShellOutput {
  write(text: string): void;
  /** One line for each failed command, with the errno name and no newline. */
  error(line: string): void;
  /** Where in the user's own code an error came from, such as "driver.ts:12", to end its line. */
  placeOf?(error: unknown): string | undefined;
}

export interface Shell extends AsyncDisposable {
  readonly cwd: string;
  /** `exit` has run. */
  readonly ended: boolean;
  /** Runs one line, and says whether all of it succeeded. It never rejects. */
  run(line: string): Promise<boolean>;
  complete(line: string): Completion;
}

async function runStage(
  session: Session,
  { words, redirect }: Stage,
  input: Data,
  print: (data: Data) => void,
): Promise<void> {
  const [name = "", ...rest] = words.flatMap((word) => expand(session.fs, session.cwd, word));
  const command = commandNamed(name);
  const call = { session, input, ...readArguments(name, command, rest) };
  if (!redirect) return command.run({ ...call, print });

  const pieces: Uint8Array[] = [];
  await command.run({ ...call, print: (data) => pieces.push(bytesOf(data)) });
  const [only = "", second] = expand(session.fs, session.cwd, redirect);
  const target = second === undefined ? only : redirect.text;
  await using sink = await openSink({ ...call, print }, target);
  await sink.write(concatBytes(pieces));
}

/** Starts a shell on a running machine. Disposing it closes the files that it opened. */
export function createShell(machine: Machine, output: ShellOutput): Shell {
  const session = new Session(machine, (text) => output.write(printableLines(text)), explain);

  function explain(error: unknown): string {
    const { code, message } = toKernelError(error);
    const place = output.placeOf?.(error);
    return `${code}: ${message}${place ? ` (at ${place})` : ""}`;
  }

  /** Bytes from a device seldom end in a newline, and the next line should not run on from them. */
  function show(data: Data): void {
    const text = textOf(data);
    session.announce(typeof data === "string" || /(?:^|\n)$/.test(text) ? text : `${text}\n`);
  }

  function fail(subject: string, error: unknown): false {
    output.error(printable(`${subject}: ${explain(error)}`));
    return false;
  }

  async function runPipeline({ stages }: Pipeline): Promise<boolean> {
    let input: Data = "";
    for (const stage of stages) {
      const pieces: Uint8Array[] = [];
      try {
        await runStage(
          session,
          stage,
          input,
          stage === stages.at(-1) ? show : (data) => pieces.push(bytesOf(data)),
        );
        await machine.kernel.settle();
        // A read that this command has woken reports before the next command runs.
        if (session.backgroundReads > 0) await new Promise((resolve) => setTimeout(resolve));
      } catch (error) {
        return fail(stage.words[0]?.text ?? "", error);
      } finally {
        for (const watcher of session.watchers.values()) watcher.flush?.();
        machine.pc.checkInterrupts();
      }
      input = concatBytes(pieces);
    }
    return true;
  }

  async function run(line: string): Promise<boolean> {
    let pipelines: Pipeline[];
    try {
      pipelines = parseLine(line);
    } catch (error) {
      return fail("syntax", error);
    }
    let [allSucceeded, lastSucceeded] = [true, true];
    for (const pipeline of pipelines) {
      if (session.ended || (pipeline.needsSuccess && !lastSucceeded)) continue;
      lastSucceeded = await runPipeline(pipeline);
      allSucceeded &&= lastSucceeded;
    }
    return allSucceeded;
  }

  return {
    get cwd() {
      return session.cwd;
    },
    get ended() {
      return session.ended;
    },
    run,
    complete: (line) => complete(session, line),
    async [Symbol.asyncDispose]() {
      for (const watcher of session.watchers.values()) watcher[Symbol.dispose]();
      for (const file of session.files.values()) await file.close();
    },
  };
}
