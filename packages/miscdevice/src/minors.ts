import { KernelError } from "@plugbus/driver-core";

/** Linux's way of asking for a dynamic minor, which no device can therefore have. */
const DYNAMIC = 255;
const FIRST_DYNAMIC = 127;

/** Which device has which minor. */
export class Minors {
  readonly #names = new Map<number, string>();

  /** Dynamic minors count down from 127, and when those run out, up from 256. */
  choose(wanted: number = DYNAMIC): number {
    if (wanted !== DYNAMIC) return this.#checkFixed(wanted);
    for (let minor = FIRST_DYNAMIC; minor >= 0; minor--) if (!this.#names.has(minor)) return minor;
    let minor = DYNAMIC + 1;
    while (this.#names.has(minor)) minor++;
    return minor;
  }

  /** Returns the action that gives the minor back. */
  take(minor: number, name: string): () => void {
    this.#names.set(minor, name);
    return () => this.#names.delete(minor);
  }

  /** The lines of /proc/misc, newest first. */
  lines(): string[] {
    return Array.from(
      this.#names,
      ([minor, name]) => `${String(minor).padStart(3)} ${name}`,
    ).reverse();
  }

  #checkFixed(minor: number): number {
    if (!Number.isInteger(minor) || minor < 0 || minor > DYNAMIC) {
      throw new KernelError("EINVAL", `a fixed misc minor is from 0 to 254, not ${minor}`, {
        minor,
      });
    }
    const holder = this.#names.get(minor);
    if (holder === undefined) return minor;
    throw new KernelError("EBUSY", `misc minor ${minor} is held by ${holder}`, { minor, holder });
  }
}
