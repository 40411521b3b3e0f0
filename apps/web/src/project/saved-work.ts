/** Followed by the time of the last save. Every machine is kept under such a key. */
const MACHINE_PREFIX = "plugbus.workbench.earlier.";
/** Where the first release kept the machine on show, for all tabs together. */
const SHARED_KEY = "plugbus.workbench.current";
const TAB_KEY = "plugbus.workbench.tab";

export interface SavedMachine {
  readonly code: string;
  /** Undefined for a machine that only its tab has, such as an untouched example. */
  readonly key: string | undefined;
}

export interface ListedMachine extends SavedMachine {
  readonly key: string;
  /** When it was last saved, in milliseconds since 1970. */
  readonly time: number;
}

export interface Storages {
  readonly localStorage: Storage;
  readonly sessionStorage: Storage;
}

/**
 * Project codes in the browser's storage. The list of machines is common to all tabs, and each tab
 * also has a copy of the one that it shows, for a reload.
 *
 * A save moves the machine to a new key and never overwrites one. So when two tabs edit one
 * machine, the second to save finds the old key gone, and from then on each has its own entry.
 * Any method throws if the storage is full or forbidden.
 */
export class SavedWork {
  readonly #storages: Storages;

  constructor(storages: Storages) {
    this.#storages = storages;
  }

  /** The newest first. */
  list(): ListedMachine[] {
    const storage = this.#storages.localStorage;
    return Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? "")
      .filter((key) => key.startsWith(MACHINE_PREFIX))
      .map((key) => ({
        key,
        time: Number(key.slice(MACHINE_PREFIX.length)) || 0,
        code: storage.getItem(key) ?? "",
      }))
      .sort((a, b) => b.time - a.time);
  }

  /** What this tab should show at its start: its own machine, or in a new tab the newest. */
  resume(): SavedMachine | undefined {
    const { localStorage, sessionStorage } = this.#storages;
    const shared = localStorage.getItem(SHARED_KEY);
    if (shared !== null) {
      try {
        return { code: shared, key: this.save({ code: shared, key: SHARED_KEY }) };
      } catch {
        // With no room to move it, it can still be opened where it is.
        return { code: shared, key: SHARED_KEY };
      }
    }
    const [key, code] = sessionStorage.getItem(TAB_KEY)?.split(" ") ?? [];
    return code === undefined ? this.list()[0] : { code, key: key || undefined };
  }

  /** Replaces the entry at `key`. Gives the new key, or none if the list has this code already. */
  save({ code, key }: SavedMachine): string | undefined {
    const storage = this.#storages.localStorage;
    const listed = this.list();
    const twin = listed.find((other) => other.code === code);
    if (twin && twin.key === key) return key;
    const old = key === undefined ? null : storage.getItem(key);
    // The old code goes first, since the storage may have no room for both.
    this.forget(key);
    if (twin) return undefined;
    const newKey = MACHINE_PREFIX + String(Math.max(Date.now(), (listed[0]?.time ?? 0) + 1));
    try {
      storage.setItem(newKey, code);
    } catch (error) {
      if (key !== undefined && old !== null) storage.setItem(key, old);
      throw error;
    }
    return newKey;
  }

  showInTab({ code, key = "" }: SavedMachine): void {
    const { sessionStorage } = this.#storages;
    // If the new copy does not fit, a reload must not bring back the old one.
    sessionStorage.removeItem(TAB_KEY);
    sessionStorage.setItem(TAB_KEY, `${key} ${code}`);
  }

  forget(key: string | undefined): void {
    if (key !== undefined) this.#storages.localStorage.removeItem(key);
  }
}
