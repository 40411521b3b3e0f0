/** The part of a `V86` instance that is in its published typings and is used here. */
export interface V86Emulator {
  add_listener(event: V86Event, listener: () => void): void;
  remove_listener(event: V86Event, listener: () => void): void;
  is_running(): boolean;
  restart(): void;
}

type V86Event = "emulator-ready" | "emulator-started" | "download-error";

/** v86's port dispatch. The processor looks these methods up at each access. */
export interface V86Io {
  readonly ports: readonly ({ readonly device: unknown } | undefined)[];
  port_read8: (port: number) => number;
  port_read16: (port: number) => number;
  port_read32: (port: number) => number;
  port_write8: (port: number, value: number) => void;
  port_write16: (port: number, value: number) => void;
  port_write32: (port: number, value: number) => void;
}

type MemoryRead = (address: number) => number;
/** A wide write comes as several 32-bit values. */
type MemoryWrite = (address: number, ...values: number[]) => void;

/** What is needed of `emulator.v86.cpu`, none of which v86 documents. */
export interface V86Cpu {
  readonly io: V86Io;
  readonly mem8: Uint8Array;
  write_blob: (bytes: Uint8Array, address: number) => void;
  mmap_read8: MemoryRead;
  mmap_read32: MemoryRead;
  mmap_write8: MemoryWrite;
  mmap_write16: MemoryWrite;
  mmap_write32: MemoryWrite;
  mmap_write64: MemoryWrite;
  mmap_write128: MemoryWrite;
  device_raise_irq: (line: number) => void;
  device_lower_irq: (line: number) => void;
  run_hardware_timers: (acpi: boolean, now: number) => number;
  reboot_internal: () => void;
  get_state: () => unknown[];
  set_state: (state: unknown[]) => void;
}

const TESTED_VERSION = "0.5.462";
const PUBLIC_METHODS = ["add_listener", "remove_listener", "is_running", "restart"];
const INTERNAL_METHODS = [
  "io.port_read8",
  "io.port_read16",
  "io.port_read32",
  "io.port_write8",
  "io.port_write16",
  "io.port_write32",
  "write_blob",
  ...["read8", "read32", "write8", "write16", "write32", "write64", "write128"].map(
    (access) => `mmap_${access}`,
  ),
  "device_raise_irq",
  "device_lower_irq",
  "run_hardware_timers",
  "reboot_internal",
  "get_state",
  "set_state",
];

export function failure(code: "EINVAL" | "ENOTSUP" | "EBUSY" | "EIO", message: string): Error {
  return Object.assign(new Error(message), { code });
}

function lookUp(root: unknown, path: string): unknown {
  return path
    .split(".")
    .reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], root);
}

function cpuOf(emulator: V86Emulator): V86Cpu {
  const cpu = lookUp(emulator, "v86.cpu");
  const missing = Array.isArray(lookUp(cpu, "io.ports"))
    ? INTERNAL_METHODS.find((path) => typeof lookUp(cpu, path) !== "function")
    : "io.ports";
  if (missing === undefined) return cpu as V86Cpu;
  const advice = `cards need v86's inner interface, as in version ${TESTED_VERSION}`;
  throw failure("ENOTSUP", `this emulator has no v86.cpu.${missing}; ${advice}`);
}

/** v86 makes its processor once it has its WebAssembly, and its ports once it has its images. */
function isLoading(emulator: V86Emulator): boolean {
  if (emulator.is_running()) return false;
  if (lookUp(emulator, "v86") === undefined) return true;
  const devices = lookUp(emulator, "v86.cpu.devices");
  return typeof devices === "object" && devices !== null && Object.keys(devices).length === 0;
}

/**
 * Calls `use` as soon as the emulator has hardware. For one that is still loading, that is before
 * it restores an `initial_state` or starts by itself.
 */
export async function whenReady<Result>(
  emulator: V86Emulator,
  use: (cpu: V86Cpu) => Result,
): Promise<Result> {
  const missing = PUBLIC_METHODS.find((name) => typeof lookUp(emulator, name) !== "function");
  if (missing !== undefined) {
    throw failure("EINVAL", `expected an instance of V86, but this has no ${missing} method`);
  }
  // The promise turns a throw into a rejection, which keeps it out of the emulator.
  const useNow = (): Promise<Result> => new Promise((resolve) => resolve(use(cpuOf(emulator))));
  if (!isLoading(emulator)) return useNow();
  return new Promise((resolve, reject) => {
    const stopListening = (): void => {
      emulator.remove_listener("emulator-ready", ready);
      emulator.remove_listener("download-error", failed);
    };
    const ready = (): void => {
      stopListening();
      resolve(useNow());
    };
    const failed = (): void => {
      stopListening();
      reject(failure("EIO", "v86 could not load one of its files"));
    };
    emulator.add_listener("emulator-ready", ready);
    emulator.add_listener("download-error", failed);
  });
}
