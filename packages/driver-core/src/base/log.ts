import { EventQueue, Listeners } from "./listeners.js";
import { ignoreFailure, type Registration } from "./registration.js";

export type LogLevel = "error" | "warn" | "info" | "debug";

export interface LogEntry {
  /** Microseconds on the kernel's clock. */
  readonly time: number;
  readonly level: LogLevel;
  /** One line, with its device prefix. */
  readonly text: string;
  /** The error that the line reports, as it was thrown. */
  readonly cause?: unknown;
}

export type Logger = Readonly<Record<LogLevel, (message: string, options?: ErrorOptions) => void>>;

/** The kernel log: a ring that drops its oldest lines. */
export interface KernelLog extends Logger {
  /** How many lines have been dropped. */
  readonly dropped: number;
  /** Oldest first. */
  entries(): LogEntry[];
  subscribe(listener: (entry: LogEntry) => unknown): Registration;
}

const MAX_LINE_LENGTH = 2048;

function createLogger(
  write: (level: LogLevel, message: string, options?: ErrorOptions) => void,
): Logger {
  return {
    error: (message, options) => write("error", message, options),
    warn: (message, options) => write("warn", message, options),
    info: (message, options) => write("info", message, options),
    debug: (message, options) => write("debug", message, options),
  };
}

/** A logger that writes `<prefix>: <message>` to another. */
export function prefixedLogger(log: Logger, prefix: () => string): Logger {
  return createLogger((level, message, options) => log[level](`${prefix()}: ${message}`, options));
}

export function createKernelLog(now: () => number, capacity: number): KernelLog {
  const ring: LogEntry[] = [];
  // The failure of a log listener is dropped, since logging it would call the listener again.
  const listeners = new Listeners<[LogEntry]>(new EventQueue(ignoreFailure));
  let written = 0;

  function write(level: LogLevel, message: string, options?: ErrorOptions): void {
    let cause = options?.cause;
    for (const line of message.split("\n")) {
      const text = line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH - 1)}…` : line;
      const entry = { time: now(), level, text };
      // Like `Error.cause`, it is not enumerable, so entries can be copied, compared and printed as
      // plain data.
      if (cause !== undefined) Object.defineProperty(entry, "cause", { value: cause });
      cause = undefined;
      ring[written++ % capacity] = entry;
      listeners.send(entry);
    }
  }

  return {
    ...createLogger(write),
    get dropped() {
      return written - ring.length;
    },
    entries: () => [...ring.slice(written % capacity), ...ring.slice(0, written % capacity)],
    subscribe: (listener) => listeners.add(listener),
  };
}
