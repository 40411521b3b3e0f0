import {
  andThen,
  isPromise,
  KernelError,
  runSteps,
  wait,
  type MaybePromise,
  type Scope,
  type Steps,
} from "@plugbus/driver-core";
import { pcResources } from "@plugbus/pc-resources";
import { pnpLayer, type PnpCard, type PnpProtocol } from "@plugbus/pnp-core";
import {
  concatBytes,
  hex,
  hexBytes,
  hexDigits,
  IDENTIFIER_LENGTH,
  IsaPnpPort,
  readCard,
  type Card,
  type Fault,
} from "@plugbus/pnp-format";
import type { NumberedCard } from "../wire/isolation.js";
import { readCardImage } from "../wire/resource-data.js";
import { IsaPnpWire } from "../wire/wire.js";
import { describeDevice, isActive, withDevice } from "./logical-device.js";
import { ReadPortKeeper } from "./read-port.js";

/** The logical device register is one byte wide. */
const MOST_DEVICES = 256;

/** A card that took part in isolation, and whose data has a fault. */
export interface DamagedCard {
  readonly csn: number;
  /** As the card sends it, which may be the damaged part. */
  readonly id: string;
  readonly problem: string;
}

/** The ISA PnP protocol of one kernel: `kernel.get(isaPnpCards)`. */
export interface IsaPnpCards {
  /** Each card's `number` is its card select number. */
  readonly protocol: PnpProtocol;
  /** Undefined while there are no cards. */
  readonly readPort: number | undefined;
  /** The cards that are left out, and have no devices in the kernel. */
  readonly damaged: readonly DamagedCard[];
  /** The cards that are added as they read despite a fault, such as a wrong data checksum. */
  readonly doubtful: readonly DamagedCard[];
  /** The number that isolation gave the card with these nine identifier bytes, if it was heard. */
  numberOf(identifier: Uint8Array): number | undefined;
  /** Removes the cards that have been pulled out, and adds those plugged in. Others keep running. */
  rescan(): MaybePromise<void>;
}

export interface ScanSettings {
  readonly readPort: number | undefined;
  readonly reset: boolean;
  readonly verbose: boolean;
}

type KnownCard = NumberedCard &
  (
    | { readonly card: PnpCard; readonly doubt: DamagedCard | undefined }
    | { readonly damage: DamagedCard }
  );

/** These faults lose tags or leave them unread. After the others, a device's needs are still known. */
const LOSES_TAGS: readonly Fault["code"][] = [
  "truncated",
  "invalid-tag",
  "tag-length",
  "missing-end-tag",
];

/** The fault that lies among the tags of a logical device. */
function damageOf({ devices, faults }: Card, logical: number): string | undefined {
  const startOf = (device: number): number => devices[device]?.tags[0]?.offset ?? Infinity;
  const fault = faults.find(
    ({ code, offset }) =>
      LOSES_TAGS.includes(code) && offset >= startOf(logical) && offset < startOf(logical + 1),
  );
  return fault && `byte ${hex(fault.offset)} of the resource data: ${fault.message}`;
}

export class Scanner implements IsaPnpCards {
  readonly protocol: PnpProtocol;
  readonly wire: IsaPnpWire;
  readonly #owner: Scope;
  readonly #settings: ScanSettings;
  readonly #keeper: ReadPortKeeper;
  /** By the hex of the identifier. */
  readonly #known = new Map<string, KnownCard>();
  /** Set while a rescan waits for a driver to let go; the next one then waits its turn. */
  #scanning: Promise<void> | undefined;

  constructor(owner: Scope, settings: ScanSettings) {
    const { kernel } = owner;
    this.#owner = owner;
    this.#settings = settings;
    this.wire = new IsaPnpWire(kernel.get(pcResources).host, IsaPnpPort.readDataMin);
    this.#keeper = new ReadPortKeeper(owner, this.wire, settings.readPort);
    this.protocol = kernel.get(pnpLayer).addProtocol("isapnp");
    // First, so that drivers are unbound and devices disabled while the ports are still held.
    owner.onRelease(() => this.protocol.dispose(), "the protocol", { first: true });
  }

  get readPort(): number | undefined {
    return this.#keeper.port;
  }

  get damaged(): DamagedCard[] {
    return [...this.#known.values()].flatMap((known) => ("damage" in known ? known.damage : []));
  }

  get doubtful(): DamagedCard[] {
    return [...this.#known.values()].flatMap((known) => ("card" in known && known.doubt) || []);
  }

  numberOf(identifier: Uint8Array): number | undefined {
    return this.#known.get(hexBytes(identifier))?.csn;
  }

  scanAtBoot(): void {
    const { log } = this.#owner;
    log.info("Scanning for PnP cards...");
    this.#add(this.#number(this.#settings.reset));
    const count = this.protocol.cards.length;
    if (count === 0) log.info("No Plug & Play device found");
    else log.info(`${count} Plug & Play card${count === 1 ? "" : "s"} detected total`);
  }

  rescan(): MaybePromise<void> {
    const scan = andThen(this.#scanning, () => runSteps(this.#rescan()));
    if (!isPromise(scan)) return;
    const finish = (): void => {
      if (this.#scanning === finished) this.#scanning = undefined;
    };
    const finished = (this.#scanning = scan.then(finish, finish));
    return scan;
  }

  *#rescan(): Steps {
    if (this.protocol.node.state === "removed") {
      throw new KernelError("ENODEV", "the ISA PnP protocol has been unregistered");
    }
    const present = this.#number(false);
    const keys = new Set(present.map(({ identifier }) => hexBytes(identifier)));
    for (const [key, known] of [...this.#known]) {
      if (keys.has(key) && !this.#mustBeAddedAgain(known)) continue;
      this.#known.delete(key);
      if (!("card" in known) || known.card.node.state === "removed") continue;
      known.card.node.log.info("card removed");
      yield* wait(known.card.unplug());
    }
    this.#add(present.filter(({ identifier }) => !this.#known.has(hexBytes(identifier))));
  }

  /** True if it was removed from the kernel, or has lost its settings by being out for a while. */
  #mustBeAddedAgain(known: KnownCard): boolean {
    if (!("card" in known)) return false;
    if (known.card.node.state === "removed") return true;
    const { wire } = this;
    const isOn = (logical: number): boolean =>
      withDevice({ wire, csn: known.csn, logical }, () => isActive(wire));
    return (
      this.#owner.kernel.powerState === "running" &&
      known.card.devices.some(({ active, number }) => active && !isOn(number))
    );
  }

  /** Isolates all cards. Those that are known get their old numbers, the others the lowest free. */
  #number(resetDevices: boolean): NumberedCard[] {
    const taken = new Set([...this.#known.values()].map(({ csn }) => csn));
    return this.#keeper.search({
      resetDevices,
      taken,
      csnFor: (identifier) => this.numberOf(identifier),
    });
  }

  #add(found: readonly NumberedCard[]): void {
    const { protocol, wire } = this;
    if (found.length > 0) {
      const cards = wire.withKey(() => found.map((each) => ({ each, card: this.#read(each) })));
      protocol.together(() => {
        const added = cards.flatMap(({ each, card }) => this.#addCard(each, card) ?? []);
        if (!this.#settings.verbose) return;
        for (const { node, description } of added) {
          node.log.info(`card '${description || "unknown"}'`);
        }
      });
    }
    if (this.#known.size === 0) this.#keeper.release();
  }

  /** The identifier that won isolation counts; some cards serve other bytes in its place. */
  #read({ csn, identifier }: NumberedCard): Card {
    const tags = readCardImage(this.wire, csn)?.subarray(IDENTIFIER_LENGTH) ?? new Uint8Array();
    return readCard(concatBytes([identifier, tags]));
  }

  #addCard(found: NumberedCard, data: Card): PnpCard | undefined {
    const { wire, protocol } = this;
    const { csn } = found;
    const { log } = this.#owner;
    const key = hexBytes(found.identifier);
    const report = ({ message }: Fault): DamagedCard => ({
      csn,
      id: data.id,
      problem: message,
    });
    const fatal = data.faults.find(
      ({ code }) => code === "identifier-checksum" || data.devices.length === 0,
    );
    if (fatal) {
      log.error(`card ${csn} (${data.id}) is damaged and left out: ${fatal.message}`);
      this.#known.set(key, { ...found, damage: report(fatal) });
      return undefined;
    }

    const name = `${hexDigits(protocol.number, 2)}:${hexDigits(csn, 2)}`;
    for (const { code, offset, message } of data.faults) {
      const text =
        code === "data-checksum"
          ? `invalid checksum ${hex(data.dataSum, 2)}: ${message}`
          : `byte ${hex(offset)} of the resource data: ${message}`;
      this.#owner.kernel.log.warn(` ${name}: ${text}`);
    }
    const { irqLine } = this.#owner.kernel.get(pcResources);
    const renumber = (): void => void this.#number(false);
    const card = protocol.addCard({
      number: csn,
      id: data.id,
      serial: data.serial,
      description: data.name,
      devices: data.devices.slice(0, MOST_DEVICES).map((device, logical) => ({
        ...describeDevice({ wire, csn, logical }, device, renumber, irqLine),
        damage: damageOf(data, logical),
      })),
    });
    this.#known.set(key, { ...found, card, doubt: data.faults[0] && report(data.faults[0]) });
    return card;
  }
}
