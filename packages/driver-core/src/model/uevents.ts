import { KernelError } from "../base/errors.js";
import { Listeners, type EventQueue } from "../base/listeners.js";
import type { Registration } from "../base/registration.js";

const ACTIONS = ["add", "remove", "change", "move", "online", "offline", "bind", "unbind"] as const;

export type UeventAction = (typeof ACTIONS)[number];
export type UeventVariables = Readonly<Record<string, string>>;

export interface Uevent {
  readonly action: UeventAction;
  /** Below /sys, such as `/devices/platform/eisa.0`. */
  readonly path: string;
  readonly subsystem: string;
  /** All of them, from `ACTION` to `SEQNUM`, in Linux's order. */
  readonly variables: UeventVariables;
}

/** A device, driver, bus or class. */
export interface UeventSource {
  readonly path: string;
  /** Without one it sends no events. */
  readonly subsystemName: string | undefined;
  variables?(): UeventVariables;
}

export class Uevents {
  readonly #listeners: Listeners<[Uevent]>;
  readonly #onError: (error: unknown) => void;
  #sequence = 0;

  constructor(queue: EventQueue, onError: (error: unknown) => void) {
    this.#listeners = new Listeners(queue);
    this.#onError = onError;
  }

  subscribe(listener: (event: Uevent) => unknown): Registration {
    return this.#listeners.add(listener);
  }

  send(source: UeventSource, action: UeventAction, extra?: UeventVariables): void {
    const subsystem = source.subsystemName;
    if (subsystem === undefined) return;
    this.#sequence++;
    if (!this.#listeners.any) return;
    try {
      const { path } = source;
      const variables = {
        ACTION: action,
        DEVPATH: path,
        SUBSYSTEM: subsystem,
        ...extra,
        ...source.variables?.(),
        SEQNUM: String(this.#sequence),
      };
      this.#listeners.send({ action, path, subsystem, variables });
    } catch (error) {
      this.#onError(error);
    }
  }

  /** Sends what was written to a `uevent` file: `ACTION [UUID [KEY=VALUE ...]]`. */
  synthesize(source: UeventSource, text: string): void {
    const [word, uuid, ...pairs] = text.split(" ");
    const action = ACTIONS.find((known) => known === word);
    if (!action) throw new KernelError("EINVAL", "unknown uevent action string", { text });
    const wellFormed =
      (uuid === undefined || /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(uuid)) &&
      pairs.every((pair) => /^[a-z\d]+=[a-z\d]+$/i.test(pair));
    if (!wellFormed) throw new KernelError("EINVAL", "incorrect uevent action arguments", { text });

    const extra: Record<string, string> = { SYNTH_UUID: uuid ?? "0" };
    for (const [key = "", value = ""] of pairs.map((pair) => pair.split("="))) {
      extra[`SYNTH_ARG_${key}`] = value;
    }
    this.send(source, action, extra);
  }
}
