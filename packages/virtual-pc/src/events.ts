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

/** A run of DMA cycles to consecutive addresses. */
export interface DmaTransfer {
  readonly device: string;
  readonly channel: number;
  /** As the device sees it. */
  readonly direction: "to-memory" | "from-memory";
  /** The physical address of the first cycle. */
  readonly address: number;
  /** In bytes, on a word channel too. */
  readonly length: number;
  readonly terminalCount: boolean;
  /** Microseconds since power-on, at the last cycle. */
  readonly time: number;
}

/** A driver's mistake that a real PC would suffer in silence. */
export interface Hint {
  /**
   * `irq-not-acknowledged`, `wrong-irq`, `uart-out2`, `wrong-dma`, `dma-boundary`, `dma-direction`,
   * `motor-off`, `card-off` or `chip-result`. A chip of your own may give other codes.
   */
  readonly code: string;
  readonly device: string;
  readonly message: string;
  readonly time: number;
}

/** What can be watched on a virtual PC. */
export interface PcEvents {
  access: PortAccess;
  /** Reported once for each pair of devices. */
  collision: Collision;
  dma: DmaTransfer;
  /** Reported once for each code and device, until the power is cycled. */
  hint: Hint;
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
    dma: new Listeners(),
    hint: new Listeners(),
    interrupt: new Listeners(),
    reset: new Listeners(),
    storm: new Listeners(),
  };
}
