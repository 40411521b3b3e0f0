import type { Clock, Host, PortIo } from "@plugbus/host-io";
import { initiationKey, IsaPnpPort, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";

/** What the wire needs of a PC. A whole `Host` will do. */
export interface WireHost {
  readonly ports: Pick<PortIo, "read8" | "write8">;
  readonly clock: Pick<Clock, "delay">;
  readonly batch?: Host["batch"];
}

/** What a port reads as when nothing drives the bus. */
export const FLOATING = 0xff;

const RESET_MICROSECONDS = 2000;

/** The three ports through which software talks to all ISA PnP cards at once. Needs no kernel. */
export class IsaPnpWire {
  /** Where reads go. Assigning to it tells the cards nothing; `announceReadPort` does. */
  readPort: number;
  readonly host: WireHost;
  readonly #key = initiationKey();

  constructor(host: WireHost, readPort: number) {
    this.host = host;
    this.readPort = readPort;
  }

  /** Chooses the register that `readData` reads. */
  select(register: number): void {
    this.host.ports.write8(IsaPnpPort.address, register);
  }

  readData(): number {
    return this.host.ports.read8(this.readPort);
  }

  read(register: number): number {
    this.select(register);
    return this.readData();
  }

  write(register: number, value: number): void {
    this.select(register);
    this.host.ports.write8(IsaPnpPort.writeData, value);
  }

  /** Reads a number that fills `length` registers, high byte first. */
  readNumber(register: number, length: number): number {
    let value = 0;
    for (let offset = 0; offset < length; offset++) {
      value = value * 0x100 + this.read(register + offset);
    }
    return value;
  }

  writeNumber(register: number, length: number, value: number): void {
    for (let offset = 0; offset < length; offset++) {
      this.write(register + offset, (value >>> (8 * (length - 1 - offset))) & 0xff);
    }
  }

  /** Takes every card from Wait for Key to Sleep. */
  sendKey(): void {
    // Two zeros restart the matching in a card that has seen part of a key.
    this.select(0);
    this.select(0);
    for (const byte of this.#key) this.select(byte);
  }

  /** Makes every card deaf until the next key. Active devices keep working. */
  waitForKey(): void {
    this.write(IsaPnpRegister.configControl, IsaPnpValue.waitForKey);
  }

  /** Runs `action` with every card in Sleep, and leaves them waiting for the key. */
  withKey<Result>(action: () => Result): Result {
    this.waitForKey();
    this.sendKey();
    try {
      return action();
    } finally {
      this.waitForKey();
    }
  }

  /** Clears every card select number, and with `devices` returns all settings to power-up values. */
  reset({ devices }: { readonly devices: boolean }): void {
    this.write(
      IsaPnpRegister.configControl,
      IsaPnpValue.resetCsn | (devices ? IsaPnpValue.resetDevices : 0),
    );
    this.host.clock.delay(RESET_MICROSECONDS);
  }

  /** Puts one card into Config and rewinds its resource data. 0 calls all unnumbered cards. */
  wake(csn: number): void {
    this.write(IsaPnpRegister.wake, csn);
  }

  /** Tells the cards that are in Isolation to answer at `readPort`. */
  announceReadPort(): void {
    this.write(IsaPnpRegister.setReadPort, this.readPort >> 2);
  }

  /** Numbers the card that has just won isolation, which puts it into Config. */
  assignCsn(csn: number): void {
    this.write(IsaPnpRegister.cardSelectNumber, csn);
  }

  selectDevice(logical: number): void {
    this.write(IsaPnpRegister.logicalDevice, logical);
  }
}
