const CURRENT_KEY = "plugbus.workbench.current";
const EARLIER_PREFIX = "plugbus.workbench.earlier.";

export interface EarlierWork {
  readonly key: string;
  /** When it was set aside, in milliseconds since 1970. */
  readonly time: number;
  readonly code: string;
}

/**
 * Project codes in the browser's storage. A code is overwritten only by the page that has taken it
 * up, so another tab's work, and work that this version cannot read, are set aside instead.
 * Any method throws if the storage is full or forbidden.
 */
export class SavedWork {
  readonly #storage: () => Storage;
  #own: string | undefined;

  constructor(storage: () => Storage) {
    this.#storage = storage;
  }

  get current(): string | null {
    return this.#storage().getItem(CURRENT_KEY);
  }

  /** Names the one code that the next save may overwrite. */
  takeUp(code: string | undefined): void {
    this.#own = code;
  }

  save(code: string): void {
    const stored = this.current;
    if (stored !== null && stored !== this.#own && stored !== code) this.#setAside(stored);
    this.#storage().setItem(CURRENT_KEY, code);
    this.#own = code;
  }

  /** The newest first. */
  earlier(): EarlierWork[] {
    const storage = this.#storage();
    return Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? "")
      .filter((key) => key.startsWith(EARLIER_PREFIX))
      .map((key) => ({
        key,
        time: Number(key.slice(EARLIER_PREFIX.length)) || 0,
        code: storage.getItem(key) ?? "",
      }))
      .sort((a, b) => b.time - a.time);
  }

  forget({ key }: EarlierWork): void {
    this.#storage().removeItem(key);
  }

  #setAside(code: string): void {
    const earlier = this.earlier();
    if (earlier.some((work) => work.code === code)) return;
    const time = Math.max(Date.now(), (earlier[0]?.time ?? 0) + 1);
    this.#storage().setItem(EARLIER_PREFIX + String(time), code);
  }
}
