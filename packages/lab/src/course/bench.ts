import type { OpenFile } from "@plugbus/driver-core";
import type { Machine } from "@plugbus/machine";
import { describeError, type Locator } from "../code/mistakes.js";
import { Call } from "./calls.js";

/** Ends the check of a goal. The message says what is wrong, and what to try. */
export class Unmet extends Error {}

export function fail(problem: string): never {
  throw new Unmet(problem);
}

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) fail(problem);
}

/** Quotes what a driver gave, with its line breaks showing. */
export function shown(text: string): string {
  if (text === "") return "nothing";
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Gives the result of a call, or fails the goal. `subject` names the call, as in "The read". */
export async function resultOf<T>(
  call: Call<T>,
  locate: Locator,
  subject: string,
  ifWaiting = "Look for a promise that is never resolved.",
): Promise<T> {
  const outcome = await call.outcome();
  if (outcome.status === "returned") return outcome.value;
  if (outcome.status === "waiting") fail(`${subject} never finished. ${ifWaiting}`);
  const place = locate(outcome.error);
  const where = place ? ` at ${place.file}:${place.line}` : "";
  fail(`${subject} failed${where} with ${describeError(outcome.error)}`);
}

/** A booted machine, with the steps that the goals take on it. A step that goes wrong fails the goal. */
export class Bench {
  readonly machine: Machine;
  readonly #locate: Locator;

  constructor(machine: Machine, locate: Locator) {
    this.machine = machine;
    this.#locate = locate;
  }

  /** Virtual microseconds since power-on. */
  get now(): number {
    return this.machine.pc.host.clock.now();
  }

  start<T>(operation: () => T | Promise<T>): Call<T> {
    return new Call(this.machine.pc.host.clock, operation);
  }

  finish<T>(call: Call<T>, subject: string, ifWaiting?: string): Promise<T> {
    return resultOf(call, this.#locate, subject, ifWaiting);
  }

  run<T>(subject: string, operation: () => T | Promise<T>, ifWaiting?: string): Promise<T> {
    return this.finish(this.start(operation), subject, ifWaiting);
  }

  hasNode(name: string): boolean {
    return this.machine.kernel.fs.list("/dev").includes(name);
  }

  async open(name: string): Promise<OpenFile> {
    const path = `/dev/${name}`;
    if (!this.hasNode(name)) {
      const problem = this.machine.devices().find((device) => device.problem)?.problem;
      const reason = problem ?? this.machine.faults()[0];
      const advice = `The probe makes it with registerMisc(device, { name: "${name}", open }).`;
      fail(`There is no ${path}. ${reason ? `The kernel says: ${reason}` : advice}`);
    }
    return this.run(`Opening ${path}`, () => this.machine.kernel.fs.open(path));
  }

  startRead(file: OpenFile, options?: { readonly nonBlocking: boolean }): Call<string> {
    return this.start(async () => new TextDecoder().decode(await file.read(undefined, options)));
  }

  read(file: OpenFile, ifWaiting?: string): Promise<string> {
    return this.finish(this.startRead(file), `Reading ${file.path}`, ifWaiting);
  }

  async write(file: OpenFile, text: string, ifWaiting?: string): Promise<void> {
    await this.run(`Writing ${shown(text)} to ${file.path}`, () => file.write(text), ifWaiting);
  }
}
