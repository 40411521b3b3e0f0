import { HostError } from "../errors.js";
import type { OpenHost } from "../open-host.js";
import type { CallbackEntry, CallEntry } from "./format.js";
import { RecordReader } from "./reader.js";
import { tapedHost, type Source, type Tape } from "./taped-host.js";

const SHOWN_LENGTH = 60;

/** Quotes a call. Of a long one it shows the start, and the part where it leaves `other`. */
function show(call: string, other = ""): string {
  if (call.length <= SHOWN_LENGTH) return `"${call}"`;
  let same = 0;
  while (same < call.length && call[same] === other[same]) same++;
  if (same < SHOWN_LENGTH) return `"${call.slice(0, SHOWN_LENGTH)}..."`;
  return `"${call.slice(0, 20)}...${call.slice(same, same + 16)}..." (from character ${same + 1})`;
}

class Player implements Tape {
  readonly #reader: RecordReader;
  readonly #callbacks = new Map<number, () => void>();
  #subscriptions = 0;
  #calls = 0;
  #now = 0;
  /** The kernel knows a timer by its identity, and the record by a number. */
  #timers = new Map<number, { readonly due: number }>();
  #isWatching = false;
  /** Once the run has left the record, every call throws this. */
  #failure: Error | undefined;
  #hasReportedFailure = false;

  constructor(reader: RecordReader) {
    this.#reader = reader;
  }

  call<Result>(
    name: string,
    _perform?: (host: Source) => Result,
    isValid?: (result: unknown) => boolean,
  ): Result {
    try {
      return this.#answer(name, isValid) as Result;
    } finally {
      this.#hasReportedFailure = this.#failure !== undefined;
    }
  }

  #answer(name: string, isValid?: (result: unknown) => boolean): unknown {
    const thrown = this.#runCallbacks(name);
    const entry = this.#peek();
    if (!entry || !("call" in entry) || entry.call !== name) throw this.#depart(name);
    if (!entry.error && isValid?.(entry.result) === false) {
      throw (this.#failure = this.#reader.damaged(`${show(name)} cannot have that result`));
    }
    this.#reader.skip();
    this.#calls++;
    this.#watchForIdleCallbacks();
    if (thrown) throw thrown;
    if (entry.error)
      throw Object.assign(new Error(entry.error.message), { code: entry.error.code });
    return entry.result;
  }

  subscribe(name: string, callback: () => void): Disposable {
    const number = this.#subscriptions++;
    this.#callbacks.set(number, callback);
    this.call(`${name} as ${number}`);
    return {
      [Symbol.dispose]: () => {
        try {
          this.#answer(`cancel ${number}`);
        } catch {
          // A teardown must finish. The departure is kept, and the next call reports it.
        }
        this.#callbacks.delete(number);
      },
    };
  }

  now(): number {
    this.#catchUpWithClock();
    return this.#now;
  }

  pendingTimers(): { readonly due: number }[] {
    this.#catchUpWithClock();
    return [...this.#timers.values()];
  }

  /** Throws if the record goes on, or if the run left it and has not been told so by a call. */
  finish(): void {
    // Under `using`, a second throw would hide the first.
    if (this.#hasReportedFailure) return;
    const thrown = this.#runCallbacks(undefined);
    if (thrown) throw thrown;
    if (this.#peek()) throw this.#depart(undefined);
  }

  /** Runs the callbacks that came before a call or within it, and returns what one of them threw. */
  #runCallbacks(call: string | undefined): Error | undefined {
    let thrown: Error | undefined;
    for (let entry = this.#peek(); entry && "callback" in entry; entry = this.#peek()) {
      if (entry.during !== undefined && entry.during !== call) break;
      const callback = this.#callbacks.get(entry.callback);
      if (!callback) throw (this.#failure = this.#reader.damaged("it runs an unknown callback"));
      this.#reader.skip();
      try {
        callback();
      } catch (error) {
        thrown = error as Error;
      }
    }
    return thrown;
  }

  /** An interrupt that came while the program was idle may be what the program is waiting for. */
  #watchForIdleCallbacks(): void {
    if (this.#isWatching) return;
    this.#isWatching = true;
    setImmediate(() => {
      this.#isWatching = false;
      try {
        this.#runCallbacks(undefined);
      } catch {
        // The failure is kept, and the next call reports it.
      }
    });
  }

  /** The next call or callback. */
  #peek(): CallEntry | CallbackEntry | undefined {
    const next = this.#catchUpWithClock();
    if (this.#failure) throw this.#failure;
    return next;
  }

  /** Takes in the entries about the clock that come next. The log needs it not to throw. */
  #catchUpWithClock(): CallEntry | CallbackEntry | undefined {
    try {
      while (!this.#failure) {
        const entry = this.#reader.peek();
        if (!entry || !("now" in entry || "timers" in entry)) return entry;
        const known = this.#timers;
        if ("now" in entry) this.#now = entry.now;
        else
          this.#timers = new Map(entry.timers.map(([id, due]) => [id, known.get(id) ?? { due }]));
        this.#reader.skip();
      }
    } catch (error) {
      this.#failure = error as Error;
    }
    return undefined;
  }

  #depart(actual: string | undefined): Error {
    const entry = this.#peek();
    const expected = entry && ("call" in entry ? entry.call : entry.during);
    const recorded = expected === undefined ? "ends here" : `has ${show(expected, actual)}`;
    const done = actual === undefined ? "has ended" : `did ${show(actual, expected)}`;
    const place = `${this.#reader.place}: the replay departs at access ${this.#calls + 1}`;
    return (this.#failure = new HostError(
      "EIO",
      `${place}: the record ${recorded}, but this run ${done}`,
    ));
  }
}

/**
 * Answers a program from the file of `recordHost`, with no hardware and no waiting. The first call
 * that differs from the record throws, and so does every later one. Disposing of the host throws if
 * the run has stopped short of the record's end.
 */
export function replayHost(file: string): OpenHost {
  const reader = new RecordReader(file);
  const { features, reserved, warnings } = reader.header;
  const player = new Player(reader);
  let isOpen = true;
  return {
    ...tapedHost(player, features),
    reserved,
    warnings,
    [Symbol.dispose]() {
      if (!isOpen) return;
      isOpen = false;
      player.finish();
    },
  };
}
