import type { IsaPnpCardEntry } from "@plugbus/machine-description";
import {
  IDENTIFIER_LENGTH,
  identifierBit,
  IsaPnpRegister,
  IsaPnpValue,
  readCard,
} from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import { FLOATING } from "../bus/port-decoder.js";
import { LogicalDevice } from "./logical-device.js";

/** Where a BIOS that numbered a card left its read port. */
export const BIOS_READ_PORT = 0x213;

export type IsaPnpState = "wait-for-key" | "sleep" | "isolation" | "config";

/** What is inside an ISA PnP card at one moment. */
export interface IsaPnpCardSnapshot {
  readonly label: string;
  readonly plugged: boolean;
  readonly state: IsaPnpState;
  readonly csn: number;
  readonly readPort: number | null;
  /** `registers` has 256 bytes, by register number, and holds those from 0x20 up. */
  readonly devices: readonly { readonly active: boolean; readonly registers: Uint8Array }[];
}

interface CardLogic {
  plugged: boolean;
  state: IsaPnpState;
  /** How many bytes of the initiation key have arrived. */
  keyProgress: number;
  csn: number;
  readPort: number | null;
  /** The next bit of the ROM to send. Isolation and resource data share it. */
  romBit: number;
  /** What the first read of an isolation pair saw; null before it. */
  firstOfPair: number | null;
  selected: number;
  vendorRegisters: number[];
}

export interface SavedCard {
  readonly logic: CardLogic;
  readonly devices: readonly (readonly number[])[];
}

const FIRST_VENDOR_REGISTER = 0x20;
const IDENTIFIER_BITS = IDENTIFIER_LENGTH * 8;
const DATA_READY = 0x01;
/** A listening card looks at the two lowest data lines only. */
const LISTENED_LINES = 0x03;
const ERASED = 0xff;

/** The Plug and Play logic of one card. It serves its ROM as it is, however damaged. */
export class IsaPnpCard {
  readonly label: string;
  readonly id: string;
  readonly #entry: IsaPnpCardEntry;
  readonly #devices: readonly LogicalDevice[];
  #logic: CardLogic;

  constructor(board: Board, entry: IsaPnpCardEntry) {
    const { id, devices } = readCard(entry.rom);
    this.label = entry.label;
    this.id = id;
    this.#entry = entry;
    this.#logic = logicAtPowerOn(false, 0);
    // Logical device 0 exists even if the ROM is too damaged to say so.
    const nameless = { ids: [], options: { entries: [], priorities: [] } };
    this.#devices = (devices.length > 0 ? devices : [nameless]).map(({ ids, options }, logical) => {
      const socket = board.addSocket({
        name: `${entry.label}.${logical}`,
        card: entry.label,
        ids,
        chip: entry.devices.find((each) => each.logical === logical)?.chip,
        answersWithoutChip: true,
        // Many old files put the read port at 0x203, inside the same card's game port.
        givesWayAt: (port) => this.awake && port === this.readPort,
      });
      return new LogicalDevice(board.ports, socket, options);
    });
  }

  get plugged(): boolean {
    return this.#logic.plugged;
  }

  get state(): IsaPnpState {
    return this.#logic.state;
  }

  /** In Isolation or Config, the two states in which it answers at the read port. */
  get awake(): boolean {
    return this.state === "isolation" || this.state === "config";
  }

  get readPort(): number | null {
    return this.#logic.readPort;
  }

  /** A card that is plugged into a running machine has missed the BIOS. */
  powerOn(plugged: boolean, withBios: boolean): void {
    const setUp = plugged && withBios ? this.#entry : undefined;
    this.#logic = logicAtPowerOn(plugged, setUp?.csn ?? 0);
    for (const [logical, device] of this.#devices.entries()) {
      device.powerOn(setUp?.devices.find((each) => each.logical === logical)?.active);
    }
  }

  /** Takes a write to the address port in Wait for Key. Returns whether it completed the key. */
  hearKey(value: number, key: Uint8Array): boolean {
    const logic = this.#logic;
    logic.keyProgress = value === key[logic.keyProgress] ? logic.keyProgress + 1 : 0;
    if (logic.keyProgress < key.length) return false;
    logic.keyProgress = 0;
    logic.state = "sleep";
    return true;
  }

  write(register: number, value: number): void {
    const logic = this.#logic;
    if (logic.state === "wait-for-key") return;
    if (register === IsaPnpRegister.configControl) {
      this.#control(value);
    } else if (register === IsaPnpRegister.wake) {
      this.#wake(value);
    } else if (register === IsaPnpRegister.cardSelectNumber && logic.state !== "sleep") {
      logic.csn = value;
      logic.state = "config";
    } else if (register === IsaPnpRegister.setReadPort && logic.state === "isolation") {
      logic.readPort = (value << 2) | 3;
    } else if (logic.state === "config") {
      this.#configure(register, value);
    }
  }

  read(register: number): number {
    const logic = this.#logic;
    if (logic.state === "isolation" && register === IsaPnpRegister.serialIsolation) {
      if (logic.romBit >= IDENTIFIER_BITS || !this.#sendsOne) return FLOATING;
      return logic.firstOfPair === null ? IsaPnpValue.isolationFirst : IsaPnpValue.isolationSecond;
    }
    if (logic.state !== "config" || register < IsaPnpRegister.resourceData) return FLOATING;
    switch (register) {
      case IsaPnpRegister.resourceData:
        logic.romBit += 8;
        return this.#entry.rom[(logic.romBit >> 3) - 1] ?? ERASED;
      case IsaPnpRegister.status:
        return DATA_READY;
      case IsaPnpRegister.cardSelectNumber:
        return logic.csn;
      case IsaPnpRegister.logicalDevice:
        return logic.selected;
      default:
        if (register >= IsaPnpRegister.activate) return this.#selected?.read(register) ?? 0;
        return logic.vendorRegisters[register - FIRST_VENDOR_REGISTER] ?? 0;
    }
  }

  /** Sees the outcome of an isolation read. Returns whether another card has just beaten it. */
  listen(value: number): boolean {
    const logic = this.#logic;
    if (logic.state !== "isolation" || logic.romBit >= IDENTIFIER_BITS) return false;
    if (logic.firstOfPair === null) {
      logic.firstOfPair = value;
      return false;
    }
    const beaten =
      !this.#sendsOne &&
      ((logic.firstOfPair ^ IsaPnpValue.isolationFirst) & LISTENED_LINES) === 0 &&
      ((value ^ IsaPnpValue.isolationSecond) & LISTENED_LINES) === 0;
    logic.firstOfPair = null;
    logic.romBit++;
    if (beaten) logic.state = "sleep";
    return beaten;
  }

  snapshot(): IsaPnpCardSnapshot {
    const { plugged, state, csn, readPort, vendorRegisters } = this.#logic;
    const devices = this.#devices.map(({ active, registers }) => {
      registers.set(vendorRegisters, FIRST_VENDOR_REGISTER);
      return { active, registers };
    });
    return { label: this.label, plugged, state, csn, readPort, devices };
  }

  save(): SavedCard {
    const devices = this.#devices.map(({ registers }) => [...registers]);
    return { logic: structuredClone(this.#logic), devices };
  }

  restore({ logic, devices }: SavedCard): void {
    this.#logic = structuredClone(logic);
    devices.forEach((registers, logical) => this.#devices[logical]?.load(registers));
  }

  get #sendsOne(): boolean {
    return identifierBit(this.#entry.rom, this.#logic.romBit) === 1;
  }

  get #selected(): LogicalDevice | undefined {
    return this.#devices[this.#logic.selected];
  }

  #control(value: number): void {
    if (value & IsaPnpValue.resetDevices) {
      this.#logic.selected = 0;
      for (const device of this.#devices) device.resetRegisters();
    }
    if (value & IsaPnpValue.resetCsn) this.#logic.csn = 0;
    if (value & IsaPnpValue.waitForKey) this.#logic.state = "wait-for-key";
  }

  #wake(csn: number): void {
    const logic = this.#logic;
    if (csn !== logic.csn) {
      logic.state = "sleep";
      return;
    }
    logic.state = csn === 0 ? "isolation" : "config";
    logic.romBit = 0;
    logic.firstOfPair = null;
  }

  #configure(register: number, value: number): void {
    if (register >= IsaPnpRegister.activate) {
      this.#selected?.write(register, value);
    } else if (register >= FIRST_VENDOR_REGISTER) {
      this.#logic.vendorRegisters[register - FIRST_VENDOR_REGISTER] = value;
    } else if (register === IsaPnpRegister.logicalDevice && value < this.#devices.length) {
      this.#logic.selected = value;
    }
  }
}

function logicAtPowerOn(plugged: boolean, csn: number): CardLogic {
  return {
    plugged,
    state: "wait-for-key",
    keyProgress: 0,
    csn,
    readPort: csn === 0 ? null : BIOS_READ_PORT,
    romBit: 0,
    firstOfPair: null,
    selected: 0,
    vendorRegisters: new Array<number>(IsaPnpRegister.activate - FIRST_VENDOR_REGISTER).fill(0),
  };
}
