import { KernelError, type Held, type Scope } from "@plugbus/driver-core";
import { pcResources } from "@plugbus/pc-resources";
import { pnpLayer } from "@plugbus/pnp-core";
import { hex, IsaPnpPort } from "@plugbus/pnp-format";
import { numberCards, type NumberedCard, type NumberingOptions } from "../wire/isolation.js";
import { readPortCandidates } from "../wire/read-ports.js";
import type { IsaPnpWire } from "../wire/wire.js";

export interface SearchOptions extends NumberingOptions {
  /** Return every device to its power-up settings first. */
  readonly resetDevices: boolean;
}

/** Finds a read port at which the cards can be heard, and holds it and the write port. */
export class ReadPortKeeper {
  readonly #owner: Scope;
  readonly #wire: IsaPnpWire;
  readonly #asked: number | undefined;
  #held: Held[] = [];

  /** With `asked`, that port is the only one tried. */
  constructor(owner: Scope, wire: IsaPnpWire, asked: number | undefined) {
    this.#owner = owner;
    this.#wire = wire;
    this.#asked = asked;
  }

  get port(): number | undefined {
    return this.#held.length > 0 ? this.#wire.readPort : undefined;
  }

  /** Numbers all cards anew. A port that has worked before is tried first. */
  search(options: SearchOptions): NumberedCard[] {
    const { log } = this.#owner;
    const wire = this.#wire;
    const known = this.port;
    this.release();
    const free = this.#freePorts(known);
    for (const port of free) {
      wire.readPort = port;
      wire.waitForKey();
      wire.sendKey();
      wire.reset({ devices: options.resetDevices });
      const { cards, disturbed } = wire.withKey(() => numberCards(wire, options));
      if (disturbed) {
        log.info(`another device answers at ${hex(port)}, so that cannot be the read port`);
      } else if (cards.length > 0) {
        this.#hold(port, "ISAPnP", "the ISA PnP read port");
        this.#hold(IsaPnpPort.writeData, "isapnp write", "the ISA PnP write port");
        return cards;
      }
    }
    if (free.length === 0) log.error("no read port is free; name one with isapnp=PORT");
    return [];
  }

  release(): void {
    for (const held of this.#held.splice(0).reverse()) void held.dispose();
  }

  #freePorts(known: number | undefined): number[] {
    const layer = this.#owner.kernel.get(pnpLayer);
    const holderOf = (start: number): string | undefined =>
      layer.clashes({ kind: "io", start, size: 1, ignoresAliases: true })[0]?.holder;
    const port = this.#asked;
    if (port === undefined) {
      const ports = new Set([...(known === undefined ? [] : [known]), ...readPortCandidates()]);
      return [...ports].filter((candidate) => holderOf(candidate) === undefined);
    }
    const holder = holderOf(port);
    if (holder === undefined) return [port];
    const message = `the read port ${hex(port)} is held by ${holder}`;
    throw new KernelError("EBUSY", message, { port, holder });
  }

  #hold(start: number, name: string, holder: string): void {
    const owner = this.#owner;
    const resource = { kind: "io", start, size: 1 } as const;
    this.#held.push(
      owner.acquire(holder, () => {
        const layer = owner.kernel.get(pnpLayer);
        const reservation = layer.reserve({ ...resource, ignoresAliases: true, holder });
        return () => reservation.dispose();
      }),
    );
    // The write port cannot move, and is only written, so it does no harm that another has it.
    const registries = owner.kernel.get(pcResources);
    if (registries.holdersOf(resource).some(({ busy }) => busy)) return;
    this.#held.push(registries.claim(owner, resource, { name }));
  }
}
