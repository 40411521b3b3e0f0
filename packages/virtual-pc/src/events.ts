/** One read or write by the processor. */
export interface PortAccess {
  readonly direction: "read" | "write";
  readonly port: number;
  readonly width: 8 | 16 | 32;
  readonly value: number;
  /** Microseconds since power-on. */
  readonly time: number;
  /** Who answered; empty if nobody did. */
  readonly devices: readonly string[];
}

/** Two devices that answered one access. */
export interface Collision {
  readonly port: number;
  readonly devices: readonly [string, string];
}

/** What can be watched on a virtual PC. */
export interface PcEvents {
  access: PortAccess;
  /** Reported once for each pair of devices. */
  collision: Collision;
  /** The level of an interrupt line changed. */
  interrupt: { readonly line: number; readonly level: boolean };
  /** A device, such as a watchdog, pulled the reset line. Acting on it is up to the listener. */
  reset: { readonly device: string };
  /** Handlers kept raising a line again without end, so its edge was dropped. */
  storm: { readonly line: number };
}

/** The listeners of one event. Adding or removing one does not disturb a call in progress. */
export class Listeners<Event> {
  #listeners: readonly { readonly call: (event: Event) => void }[] = [];

  get any(): boolean {
    return this.#listeners.length > 0;
  }

  add(call: (event: Event) => void): Disposable {
    const listener = { call };
    this.#listeners = [...this.#listeners, listener];
    return {
      [Symbol.dispose]: () => {
        this.#listeners = this.#listeners.filter((other) => other !== listener);
      },
    };
  }

  emit(event: Event): void {
    for (const { call } of this.#listeners) call(event);
  }
}

export type EventTable = { readonly [Name in keyof PcEvents]: Listeners<PcEvents[Name]> };

export function createEventTable(): EventTable {
  return {
    access: new Listeners(),
    collision: new Listeners(),
    interrupt: new Listeners(),
    reset: new Listeners(),
    storm: new Listeners(),
  };
}
