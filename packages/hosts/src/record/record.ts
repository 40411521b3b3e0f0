import { closeSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import type { Host, PortStep } from "@plugbus/host-io";
import { HostError, onFile, systemCode } from "../errors.js";
import type { OpenHost } from "../open-host.js";
import { encodeValue, FORMAT, VERSION, type Entry, type Header } from "./format.js";
import { callName, featuresOf, tapedHost, type Source, type Tape } from "./taped-host.js";

/** Lines are written once there are this many characters, or when the program goes idle. */
const BUFFER_LENGTH = 0x1_0000;

/** A mistyped name must not cost a description or a card's only dump, or write to a device. */
function checkMayReplace(file: string): void {
  const existing = onFile(file, () => statSync(file, { throwIfNoEntry: false }));
  if (!existing) return;
  if (existing.isFile()) {
    const start = Buffer.alloc(64);
    const descriptor = onFile(file, () => openSync(file, "r"));
    readSync(descriptor, start);
    closeSync(descriptor);
    if (existing.size === 0 || start.includes(FORMAT)) return;
  }
  throw new HostError("EINVAL", `${file}: it exists and is not a record; choose another name`);
}

/** Appends lines to a file. What it holds after a crash is a shorter record. */
class RecordWriter implements Disposable {
  readonly #file: string;
  #descriptor: number | undefined;
  #pending = "";
  #failure: Error | undefined;

  constructor(file: string) {
    this.#file = file;
    checkMayReplace(file);
    this.#descriptor = onFile(file, () => openSync(file, "w"));
  }

  add(line: Header | Entry): void {
    if (this.#pending === "") setImmediate(() => this.#flush());
    this.#pending += `${encodeValue(line)}\n`;
    if (this.#pending.length > BUFFER_LENGTH) this.#flush();
  }

  [Symbol.dispose](): void {
    if (this.#descriptor === undefined) return;
    this.#flush();
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    if (this.#failure) throw this.#failure;
  }

  /** A full disk is reported at the end, so that it cannot stop a driver in mid-operation. */
  #flush(): void {
    const [descriptor, text] = [this.#descriptor, this.#pending];
    this.#pending = "";
    if (descriptor === undefined || this.#failure) return;
    try {
      onFile(this.#file, () => writeFileSync(descriptor, text));
    } catch (error) {
      this.#failure = error as Error;
    }
  }
}

class Recorder implements Tape {
  readonly #host: Source;
  readonly #writer: RecordWriter;
  /** The innermost call that has not returned. */
  #current: string | undefined;
  #subscriptions = 0;
  #now = 0;
  /** The timers that were last seen pending, with their numbers in the record. */
  #timers = new Map<{ readonly due: number }, number>();
  #timersSeen = 0;

  constructor(host: Source, writer: RecordWriter) {
    this.#host = host;
    this.#writer = writer;
  }

  call<Result>(name: string, perform: (host: Source) => Result): Result {
    const outer = this.#current;
    this.#current = name;
    try {
      const result = perform(this.#host);
      this.#writer.add({ call: name, result });
      return result;
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      this.#writer.add({ call: name, error: { code: systemCode(error), message } });
      throw error;
    } finally {
      this.#current = outer;
    }
  }

  subscribe(...[name, callback, start]: Parameters<Tape["subscribe"]>): Disposable {
    const number = this.#subscriptions++;
    let subscription: Disposable;
    this.call(`${name} as ${number}`, (host) => {
      subscription = start(host, () => {
        this.#writer.add({ callback: number, during: this.#current });
        callback();
      });
    });
    return {
      [Symbol.dispose]: () => this.call(`cancel ${number}`, () => subscription[Symbol.dispose]()),
    };
  }

  now(): number {
    const now = this.#host.clock.now();
    if (now !== this.#now) this.#writer.add({ now });
    return (this.#now = now);
  }

  pendingTimers(): readonly { readonly due: number }[] {
    const pending = this.#host.clock.pendingTimers?.() ?? [];
    const known = this.#timers;
    if (pending.length !== known.size || pending.some((timer) => !known.has(timer))) {
      this.#timers = new Map(
        pending.map((timer) => [timer, known.get(timer) ?? this.#timersSeen++]),
      );
      this.#writer.add({ timers: [...this.#timers].map(([{ due }, number]) => [number, due]) });
    }
    return pending;
  }

  /** Writes a batch as its single accesses, which is how a replay does them. */
  addBatch(steps: readonly PortStep[], values: readonly number[]): void {
    let reads = 0;
    for (const step of steps) {
      if (step.type === "delay") this.#writer.add({ call: callName.delay(step.microseconds) });
      if (step.type === "write")
        this.#writer.add({ call: callName.write(step.port, 8, step.value) });
      if (step.type !== "read") continue;
      const result = values[reads++] ?? 0;
      this.#writer.add({ call: callName.read(step.port, 8), result });
      if (step.require !== undefined && (result & step.require) === 0) return;
    }
  }
}

/**
 * Writes to a file everything that passes between a program and a host, for `replayHost`.
 * It replaces no file but an earlier record. Disposing of the result finishes the file, and disposes
 * of the host.
 */
export function recordHost(host: Host & Partial<OpenHost>, file: string): OpenHost {
  const { reserved = [], warnings = [] } = host;
  const features = featuresOf(host);
  const writer = new RecordWriter(file);
  const recorder = new Recorder(host, writer);
  writer.add({ format: FORMAT, version: VERSION, features, reserved, warnings });

  function batch(steps: readonly PortStep[]): number[] {
    const values = host.batch?.(steps) ?? [];
    recorder.addBatch(steps, values);
    return values;
  }

  return {
    ...tapedHost(recorder, features),
    ...(host.batch && { batch }),
    reserved,
    warnings,
    flush: () => host.flush?.(),
    [Symbol.dispose]() {
      using _ = writer;
      host[Symbol.dispose]?.();
    },
  };
}
