import {
  isPromise,
  runSteps,
  toKernelError,
  type Logger,
  type MaybePromise,
  type Steps,
} from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";
import { BiosValue, hexDigits } from "@plugbus/pnp-format";
import type { PnpBios } from "../calls/bios.js";
import { BiosCallError } from "../calls/status.js";
import type { NodeTable } from "./node-table.js";

const POLL_MICROSECONDS = 2_000_000;
/** A BIOS whose event flag is stuck must not hold the kernel up. */
const MOST_EVENTS = 16;

/** Polls the BIOS for events and for its docking station, and has the devices follow. */
export class DockWatcher {
  readonly #bios: PnpBios;
  readonly #table: NodeTable;
  readonly #clock: Clock;
  readonly #log: Logger;
  /** Each is given up when the BIOS first refuses it. */
  #knowsDocking = true;
  #knowsEvents: boolean;
  /** As Linux's DOCK variable names it; undefined while undocked. */
  #station: string | undefined;
  #polling: Promise<void> | undefined;

  constructor(bios: PnpBios, table: NodeTable, clock: Clock, log: Logger) {
    this.#bios = bios;
    this.#table = table;
    this.#clock = clock;
    this.#log = log;
    this.#knowsEvents = bios.installation.eventFlag !== undefined;
  }

  start(): void {
    this.#checkStation();
    this.#pollLater();
  }

  /** Resolves once the devices match what the BIOS says now. */
  poll(): MaybePromise<void> {
    if (this.#polling) return this.#polling.then(() => this.poll());
    const work = runSteps(this.#poll());
    if (isPromise(work)) this.#polling = work.finally(() => (this.#polling = undefined));
    return this.#polling;
  }

  #pollLater(): void {
    if (!this.#knowsDocking && !this.#knowsEvents) return;
    this.#clock.schedule(POLL_MICROSECONDS, () => {
      this.#pollLater();
      if (!this.#polling) void this.poll();
    });
  }

  *#poll(): Steps {
    try {
      const events = this.#takeEvents();
      const dockChanged = this.#checkStation() || events.has(BiosValue.event.dockChanged);
      if (dockChanged || events.has(BiosValue.event.deviceChanged)) {
        yield* this.#table.refresh(dockChanged);
      }
    } catch (error) {
      this.#log.error(toKernelError(error).message);
    }
  }

  #takeEvents(): Set<number> {
    const { aboutToChange, changeFailed } = BiosValue.event;
    const events = new Set<number>();
    for (let taken = 0; taken < MOST_EVENTS; taken++) {
      const event = this.#nextEvent();
      if (event === undefined) break;
      events.add(event);
      // Drivers must survive a surprise removal anyway, so there is never a reason to object.
      if (event === aboutToChange) this.#bios.sendMessage(BiosValue.message.ok);
      if (event === changeFailed) this.#log.warn("docking or undocking failed");
    }
    return events;
  }

  #nextEvent(): number | undefined {
    if (!this.#knowsEvents) return undefined;
    try {
      return this.#bios.takeEvent();
    } catch (error) {
      if (!(error instanceof BiosCallError)) throw error;
      this.#knowsEvents = false;
      return undefined;
    }
  }

  /** Whether the station is another than last time. */
  #checkStation(): boolean {
    const [before, now] = [this.#station, this.#readStation()];
    if (now === before) return false;
    this.#station = now;
    if (before !== undefined) this.#log.info(`undocked from ${before}`);
    if (now !== undefined) this.#log.info(`docked to ${now}`);
    return true;
  }

  #readStation(): string | undefined {
    if (!this.#knowsDocking) return this.#station;
    try {
      const info = this.#bios.dockInfo();
      const fields = info && [info.location, info.serial, info.capabilities];
      return fields?.map((field) => hexDigits(field)).join("/");
    } catch (error) {
      if (!(error instanceof BiosCallError)) throw error;
      this.#knowsDocking = false;
      return this.#station;
    }
  }
}
