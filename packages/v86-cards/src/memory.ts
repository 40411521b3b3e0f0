import type { DeviceInfo } from "@plugbus/virtual-pc";
import type { Wiring } from "./wiring.js";

type Resource = DeviceInfo["resources"][number];

/** Between the video memory and the BIOS. v86 keeps this in RAM, where no access can be caught. */
const UPPER_MEMORY = { start: 0xc0000, end: 0xf0000 };
const PNP_WRITE_DATA = 0xa79;
/** How often, in milliseconds, to look for windows that moved without the guest, as by `plug`. */
const SEARCH_INTERVAL = 20;

/** A card's window in upper memory, and what the guest's copy of it was last set to. */
interface Mirror {
  readonly start: number;
  readonly shown: Uint8Array;
}

/** Brings the cards' memory and the guest's view of it together. */
export interface MemorySync {
  /** Passes on what the guest has written. */
  toCards(): void;
  /** Shows what the cards hold. `port` is the one that was just written, if any. */
  toGuest(port?: number): void;
}

/**
 * Where v86 asks a device for each access, which is in video memory and above the guest's RAM, a
 * window is connected directly. In upper memory the guest works on a copy, which is compared with
 * the card at each access to the cards' ports and at each timer tick.
 */
export function wireMemory(wiring: Wiring): MemorySync {
  const { cpu, pc, hooks } = wiring;
  const { memory } = pc.host;
  let windows: readonly Resource[] = [];
  let mirrors: Mirror[] = [];
  let nextSearch = 0;

  const setWindows = (next: readonly Resource[]): void => {
    if (JSON.stringify(next) === JSON.stringify(windows)) return;
    for (const { start, shown } of mirrors) cpu.write_blob(shown.fill(0xff), start);
    windows = next;
    mirrors = next.flatMap((window) => {
      const start = Math.max(window.start, UPPER_MEMORY.start);
      const end = Math.min(window.start + window.size, UPPER_MEMORY.end);
      return start < end ? [{ start, shown: cpu.mem8.slice(start, end) }] : [];
    });
  };
  const findWindows = (): void =>
    setWindows(
      pc.devices().flatMap(({ resources }) => resources.filter(({ kind }) => kind === "mem")),
    );

  const toCards = (): void => {
    for (const { start, shown } of mirrors) {
      const guest = cpu.mem8.subarray(start, start + shown.length);
      for (const [from, to] of differingRuns(guest, shown)) {
        shown.set(guest.subarray(from, to), from);
        memory.write(start + from, guest.slice(from, to));
      }
    }
  };
  const toGuest = (port?: number): void => {
    if (port === PNP_WRITE_DATA) findWindows();
    for (const { start, shown } of mirrors) {
      const card = memory.read(start, shown.length);
      for (const [from, to] of differingRuns(card, shown)) {
        shown.set(card.subarray(from, to), from);
        cpu.write_blob(card.subarray(from, to), start + from);
      }
    }
  };
  const refresh = (): void => {
    findWindows();
    toGuest();
  };

  hooks.wrap(cpu, "run_hardware_timers", (original) => (acpi, now) => {
    toCards();
    const wait = original(acpi, now);
    if (now >= nextSearch) {
      nextSearch = now + SEARCH_INTERVAL;
      findWindows();
    }
    toGuest();
    return wait;
  });
  hooks.wrap(cpu, "get_state", (original) => () => {
    toCards();
    return original();
  });
  // Both replace the guest's RAM, and with it the copies.
  const startAfresh = (): void => {
    windows = mirrors = [];
    refresh();
  };
  hooks.wrap(cpu, "set_state", (original) => (state) => {
    original(state);
    startAfresh();
  });
  hooks.wrap(cpu, "reboot_internal", (original) => () => {
    setWindows([]);
    original();
    startAfresh();
  });
  hooks.onUndo(() => setWindows([]));
  wireMappedAccesses(wiring, (address) =>
    windows.some(({ start, size }) => address >= start && address < start + size),
  );
  refresh();
  return { toCards, toGuest };
}

function wireMappedAccesses(
  { cpu, pc, hooks }: Wiring,
  isCards: (address: number) => boolean,
): void {
  const { memory } = pc.host;
  for (const bits of [8, 32] as const) {
    hooks.wrap(cpu, `mmap_read${bits}`, (original) => (address) => {
      if (!isCards(address >>> 0)) return original(address);
      return memory
        .read(address >>> 0, bits / 8)
        .reduceRight((value, byte) => (value << 8) | byte, 0);
    });
  }
  for (const bits of [8, 16, 32, 64, 128] as const) {
    hooks.wrap(cpu, `mmap_write${bits}`, (original) => (address, ...values) => {
      if (!isCards(address >>> 0)) original(address, ...values);
      else memory.write(address >>> 0, new Uint8Array(Int32Array.from(values).buffer, 0, bits / 8));
    });
  }
}

function differingRuns(one: Uint8Array, other: Uint8Array): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (let at = 0; at < one.length; at++) {
    if (one[at] === other[at]) continue;
    const from = at;
    while (at < one.length && one[at] !== other[at]) at++;
    runs.push([from, at]);
  }
  return runs;
}
