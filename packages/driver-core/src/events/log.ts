import type { Registration } from "../registration.js";
import { Listeners } from "./listeners.js";

export type LogLevel = "error" | "warn" | "info" | "debug";

export interface LogEntry {
  /** Microseconds on the kernel's clock. */
  readonly time: number;
  readonly level: LogLevel;
  /** One line, with its device prefix. */
  readonly text: string;
}

export type Logger = Readonly<Record<LogLevel, (message: string) => void>>;

/** The kernel log: a ring that drops its oldest lines. */
export interface KernelLog extends Logger {
  /** How many lines have been dropped. */
  readonly dropped: number;
  /** Oldest first. */
  entries(): LogEntry[];
  subscribe(listener: (entry: LogEntry) => void): Registration;
}

const LONGEST_LINE = 2048;

export function createLogger(write: (level: LogLevel, message: string) => void): Logger {
  return {
    error: (message) => write("error", message),
    warn: (message) => write("warn", message),
    info: (message) => write("info", message),
    debug: (message) => write("debug", message),
  };
}

export function createKernelLog(clock: { now(): number }, capacity: number): KernelLog {
  const ring: LogEntry[] = [];
  // Logging the failure of a log listener would call it again.
  const listeners = new Listeners<LogEntry>(() => undefined);
  let written = 0;

  function write(level: LogLevel, message: string): void {
    for (const line of message.split("\n")) {
      const text = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line;
      const entry = { time: clock.now(), level, text };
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
