import type { ChipWiring } from "../base/chip.js";
import { subscribe } from "../base/listeners.js";
import { record } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";
import { PcapRecorder } from "../media/pcap.js";
import { fitsTheWire, padded, SHORTEST_FRAME } from "./ethernet.js";

/** How many transmitted frames a card keeps for the outside world. */
const SENT_FRAME_LIMIT = 64;

/** A network card as the wire sees it. Frames leave out the CRC. */
export abstract class EthernetCard<
  State extends { sent: number[][] } = { sent: number[][] },
> extends RegisterChip<State> {
  readonly #listeners = new Set<(frame: Uint8Array) => void>();
  readonly #capture: PcapRecorder | undefined;
  /** Frames that the listeners have yet to hear of. */
  readonly #leaving: Uint8Array[] = [];

  /** `pcap` names a file for every frame that passes the card's connector, in either direction. */
  constructor(wiring: ChipWiring, powerOn: () => State, pcap: string | undefined) {
    super(wiring, powerOn);
    const { files } = wiring;
    this.#capture = files && pcap !== undefined ? new PcapRecorder(files, pcap) : undefined;
  }

  /**
   * Offers a frame from the wire, and returns whether the card took it. A short one is padded to 60
   * bytes as its sender would have done, unless the card is set to accept runts.
   */
  receive(frame: Uint8Array): boolean {
    if (!fitsTheWire(frame)) return false;
    const bytes = this.acceptsRunts() ? [...frame] : padded([...frame]);
    this.#capture?.add(Uint8Array.from(bytes), this.wiring.clock.now());
    const taken = this.accept(bytes);
    this.settle();
    return taken;
  }

  /** The frames put on the wire since the last call. */
  takeSent(): Uint8Array[] {
    return this.state.sent.splice(0).map((frame) => Uint8Array.from(frame));
  }

  /** Follows the frames that the card puts on the wire. */
  onSend(listener: (frame: Uint8Array) => void): Disposable {
    return subscribe(this.#listeners, listener);
  }

  flush(): void {
    this.#capture?.flush();
  }

  protected abstract accept(frame: number[]): boolean;

  protected acceptsRunts(): boolean {
    return false;
  }

  protected send(frame: number[]): void {
    const bytes = Uint8Array.from(frame);
    record(this.state.sent, frame, SENT_FRAME_LIMIT);
    this.#capture?.add(bytes, this.wiring.clock.now());
    this.#leaving.push(bytes);
  }

  /** Listeners come last, because another machine may answer before they return. */
  protected override settle(): void {
    super.settle();
    for (let frame = this.#leaving.shift(); frame; frame = this.#leaving.shift()) {
      for (const listener of this.#listeners) listener(frame);
    }
  }
}

/** Joins cards, of one PC or of several, as a hub does. A runt that one sends reaches no other. */
export function connectEthernet(...cards: readonly EthernetCard[]): Disposable {
  const stations = [...new Set(cards)];
  const cables = stations.map((sender) =>
    sender.onSend((frame) => {
      if (frame.length < SHORTEST_FRAME) return;
      for (const card of stations) if (card !== sender) card.receive(frame);
    }),
  );
  return { [Symbol.dispose]: () => cables.forEach((cable) => cable[Symbol.dispose]()) };
}
