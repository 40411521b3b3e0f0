import type { AcpiNamespace, BiosArgument, Clock, Host } from "@plugbus/host-io";
import { hex } from "@plugbus/pnp-format";
import type { HostControls } from "../open-host.js";
import { allOnes } from "../real-time/backend.js";
import { portIo } from "../real-time/host.js";
import { encodeValue, isObject, toHex } from "./format.js";

export type Source = Host & HostControls;

/** Either writes what passes through it, or plays that back with no host behind it. */
export interface Tape {
  /** `isValid` keeps a damaged record from handing out a result of the wrong type. */
  call<Result>(
    name: string,
    perform: (host: Source) => Result,
    isValid?: (result: unknown) => boolean,
  ): Result;
  /** A call that sets a timer or an interrupt handler. */
  subscribe(
    name: string,
    callback: () => void,
    start: (host: Source, callback: () => void) => Disposable,
  ): Disposable;
  /** These two only look at the clock, so how often a program calls them is no part of a record. */
  now(): number;
  pendingTimers(): readonly { readonly due: number }[];
}

const WIDTH_LETTERS = { 8: "b", 16: "w", 32: "l" };

/** How accesses and delays are written. */
export const callName = {
  read: (port: number, width: 8 | 16 | 32): string => `in${WIDTH_LETTERS[width]} ${hex(port, 4)}`,
  write: (port: number, width: 8 | 16 | 32, value: number): string =>
    `out${WIDTH_LETTERS[width]} ${hex(port, 4)} ${hex(value, width / 4)}`,
  delay: (microseconds: number): string => `delay ${microseconds}`,
};

const CONTROLS = ["cards", "devices", "act", "plug", "unplug", "powerCycle"] as const;

/** The optional members of a host. A replay must have the same, or the kernel would act otherwise. */
export function featuresOf(host: Source): string[] {
  return [
    ...(host.bios.callable === false ? [] : ["bios"]),
    ...(host.acpi ? ["acpi"] : []),
    ...(["idle", "pendingTimers"] as const).filter((name) => name in host.clock),
    ...CONTROLS.filter((name) => host[name] !== undefined),
  ];
}

/** A host that passes every call through a tape, so that recording and replay share the names. */
export function tapedHost(tape: Tape, features: readonly string[]): Source {
  const controls = CONTROLS.filter((name) => features.includes(name)).map((name) => [
    name,
    (...args: unknown[]) =>
      tape.call(
        `${name} ${encodeValue(args)}`,
        (host) => (host[name] as (...args: unknown[]) => unknown)(...args),
        (result) =>
          name === "cards" || name === "devices"
            ? Array.isArray(result) && result.every(isObject)
            : name !== "act" || typeof result === "string",
      ),
  ]);
  return {
    ports: portIo({
      read: (port, width) =>
        tape.call(
          callName.read(port, width),
          (host) => host.ports[`read${width}`](port),
          (value) => typeof value === "number" && value === (value & allOnes(width)) >>> 0,
        ),
      write: (port, width, value) =>
        tape.call(callName.write(port, width, value), (host) =>
          host.ports[`write${width}`](port, value),
        ),
    }),
    memory: {
      read: (address, length) =>
        tape.call(
          `read ${hex(address)} ${length}`,
          (host) => host.memory.read(address, length),
          (bytes) => bytes instanceof Uint8Array && bytes.length === length,
        ),
      write: (address, bytes) =>
        tape.call(`write ${hex(address)} ${toHex(bytes)}`, (host) =>
          host.memory.write(address, bytes),
        ),
    },
    interrupts: {
      listen: (line, handler) =>
        tape.subscribe(`listen ${line}`, handler, (host, run) => host.interrupts.listen(line, run)),
    },
    clock: tapedClock(tape, features),
    bios: {
      callable: features.includes("bios"),
      call: (entry, args) => callBios(tape, entry, args),
    },
    acpi: features.includes("acpi") ? tapedAcpi(tape) : undefined,
    ...(Object.fromEntries(controls) as HostControls),
  };
}

function tapedClock(tape: Tape, features: readonly string[]): Clock {
  function idle(limit: number): void | Promise<void> {
    let waiting: ReturnType<typeof idle> = undefined;
    tape.call(`idle ${limit}`, (host) => void (waiting = host.clock.idle?.(limit)));
    return waiting;
  }

  return {
    now: () => tape.now(),
    delay: (time) => tape.call(callName.delay(time), (host) => host.clock.delay(time)),
    schedule: (time, callback, options) =>
      tape.subscribe(`schedule ${time}`, callback, (host, run) =>
        host.clock.schedule(time, run, options),
      ),
    ...(features.includes("idle") && { idle }),
    ...(features.includes("pendingTimers") && { pendingTimers: () => tape.pendingTimers() }),
  };
}

/** The BIOS answers by filling its arguments' buffers, so those are part of the result. */
function callBios(tape: Tape, entry: number, args: readonly BiosArgument[]): number {
  const words = args.map((arg) => (typeof arg === "number" ? hex(arg) : `[${toHex(arg)}]`));
  const buffers = args.filter((arg) => typeof arg !== "number");
  const fits = (filled: unknown, index: number): boolean =>
    filled instanceof Uint8Array && filled.length === buffers[index]?.length;
  const [status, ...filled] = tape.call(
    ["bios", hex(entry), ...words].join(" "),
    (host) => [host.bios.call(entry, args), ...buffers] as const,
    (result) => Array.isArray(result) && result.slice(1).every(fits),
  );
  filled.forEach((bytes, index) => buffers[index]?.set(bytes));
  return status;
}

function tapedAcpi(tape: Tape): AcpiNamespace {
  return {
    devices: () => tape.call("acpi devices", (host) => host.acpi?.devices() ?? [], Array.isArray),
    has: (path, name) =>
      tape.call(`acpi has ${path}.${name}`, (host) => host.acpi?.has(path, name) ?? false),
    evaluate: (path, name, ...args) =>
      tape.call(`acpi evaluate ${path}.${name} ${encodeValue(args)}`, (host) =>
        host.acpi?.evaluate(path, name, ...args),
      ),
  };
}
