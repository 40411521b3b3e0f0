import type { SettingValues } from "@plugbus/machine-description";
import {
  type Descriptor,
  type DeviceOptions,
  IsaPnpRegister,
  IsaPnpValue,
} from "@plugbus/pnp-format";
import type { PortBus } from "../bus/port-bus.js";
import type { PortDevice } from "../bus/port-decoder.js";
import { type Placement, portWindowsOf, type Socket } from "../socket.js";
import {
  clearRegisters,
  fixMemoryModes,
  layoutsOf,
  placementOf,
  writeSettings,
} from "./registers.js";

/** Drivers look for serial, printer and game ports here, without meaning any one card. */
const SCANNED_PORTS = [0x3f8, 0x2f8, 0x3e8, 0x2e8, 0x3bc, 0x378, 0x278, 0x200, 0x201];

/** One function of a card: registers 0x30 and up, and the chip that they steer. */
export class LogicalDevice {
  readonly #ports: PortBus;
  readonly #socket: Socket;
  readonly #options: DeviceOptions;
  readonly #rangeCheck: PortDevice;
  readonly #hasMemory: boolean;
  #layouts: Descriptor[][] | undefined;
  readonly #registers = new Uint8Array(256);
  #answering = false;

  constructor(ports: PortBus, socket: Socket, options: DeviceOptions) {
    this.#ports = ports;
    this.#socket = socket;
    this.#options = options;
    this.#hasMemory = options.entries.some(({ descriptor }) => descriptor.kind === "mem");
    socket.dormantPlacement = () => this.#likelyPlacement();
    this.#rangeCheck = {
      names: () => [socket.name],
      read8: () => (this.#rangeCheckHas(IsaPnpValue.rangeCheckReads55) ? 0x55 : 0xaa),
      write8: () => undefined,
    };
  }

  get active(): boolean {
    return (this.read(IsaPnpRegister.activate) & 1) !== 0;
  }

  /** A copy. */
  get registers(): Uint8Array {
    return this.#registers.slice();
  }

  read(register: number): number {
    return this.#registers[register] ?? 0;
  }

  write(register: number, value: number): void {
    this.#registers[register] = value;
    this.#apply();
  }

  load(registers: ArrayLike<number>): void {
    this.#registers.set(registers);
    this.#apply();
  }

  /** Clears the configuration. The chip behind it keeps its state. */
  resetRegisters(): void {
    clearRegisters(this.#registers);
    this.#apply();
  }

  /** Starts afresh, running with the given settings if a BIOS made any. */
  powerOn(settings: SettingValues | undefined): void {
    this.resetRegisters();
    this.#socket.reset();
    if (!settings) return;
    writeSettings(this.#registers, this.#allLayouts, settings);
    this.#apply();
  }

  get #allLayouts(): Descriptor[][] {
    return (this.#layouts ??= layoutsOf(this.#options));
  }

  #placement(): Placement {
    return placementOf(this.#registers, this.#allLayouts, this.#socket.model?.windows ?? []);
  }

  /** The ports in its registers, or before it has any, those of its first choice. */
  #likelyPlacement(): Placement {
    const programmed = this.#placement().filter(({ kind }) => kind === "io");
    if (programmed.length > 0) return programmed;
    return (this.#allLayouts[0] ?? []).flatMap((each) =>
      each.kind === "io" && !SCANNED_PORTS.includes(each.min)
        ? [{ kind: "io", start: each.min, size: each.size } as const]
        : [],
    );
  }

  #rangeCheckHas(bit: number): boolean {
    return (this.read(IsaPnpRegister.ioRangeCheck) & bit) !== 0;
  }

  #apply(): void {
    if (this.#hasMemory) fixMemoryModes(this.#registers, this.#allLayouts);
    const wasAnswering = this.#answering;
    this.#answering = this.active || this.#rangeCheckHas(IsaPnpValue.rangeCheckEnable);
    if (!wasAnswering && !this.#answering) return;
    const placement = this.#answering ? this.#placement() : [];
    this.#ports.map(this.#rangeCheck, this.active ? [] : portWindowsOf(placement));
    this.#socket.place(this.active ? placement : []);
  }
}
