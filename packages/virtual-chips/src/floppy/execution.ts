import type { ChipWiring, DmaResult } from "../base/chip.js";
import { type Disk, SECTOR_SIZE } from "../media/drive.js";
import type { FloppyFormat } from "./formats.js";
import {
  DOR,
  type Execution,
  type FloppyState,
  selectedDrive,
  ST0,
  ST1,
  ST2_WRONG_CYLINDER,
  usesDma,
} from "./state.js";

type Floppy = Disk<FloppyFormat> | undefined;

const SIZE_CODE = 2;
const ID_LENGTH = 4;
const HEAD = 0x04;

/** Carries out the execution phase of a command, a sector at a time. */
export class ExecutionPhase {
  readonly #wiring: ChipWiring;
  readonly #state: FloppyState;
  readonly #command: Execution;
  readonly #disk: Floppy;

  constructor(wiring: ChipWiring, state: FloppyState, command: Execution, disk: Floppy) {
    this.#wiring = wiring;
    this.#state = state;
    this.#command = command;
    this.#disk = disk;
  }

  /** Waits for the next sector to come by, or ends the command if it never will. */
  awaitSector(): void {
    const disk = this.#check();
    if (!disk) return;
    const now = this.#wiring.clock.now();
    const { sectorTime, sectors } = disk.geometry;
    if (this.#command.operation === "read-id") {
      const sector = (Math.floor(now / sectorTime) % sectors) + 1;
      this.#command.id = [this.#position, this.#head, sector, SIZE_CODE];
      this.end();
    } else {
      this.#command.dueAt = now + sectorTime;
    }
  }

  /** The sector has passed the head: moves it by DMA, or offers the FIFO to the processor. */
  passSector(): void {
    const command = this.#command;
    command.dueAt = null;
    const disk = this.#check();
    if (!disk) return;
    if (command.operation === "verify") {
      this.#nextSector(false);
    } else if (usesDma(this.#state)) {
      this.#moveByDma(disk);
    } else {
      command.buffer = command.operation === "read" ? [...disk.read(this.#sectorIn(disk))] : [];
      this.#state.interrupt = true;
    }
  }

  readFifo(): number {
    const { buffer, operation } = this.#command;
    if (operation !== "read") return 0;
    const value = buffer.shift() ?? 0;
    if (buffer.length === 0) this.#nextSector(false);
    return value;
  }

  writeFifo(value: number): void {
    const { buffer, operation } = this.#command;
    if (operation === "read" || buffer.push(value) < this.#bytesPerSector) return;
    const disk = this.#check();
    if (disk && this.#store(disk, Uint8Array.from(buffer.splice(0)))) this.#nextSector(false);
  }

  /** Enters the result phase. Any bit in status register 1 makes the end abnormal. */
  end(st1 = 0, st2 = 0): void {
    const { select, id } = this.#command;
    this.#state.result = [(st1 === 0 ? 0 : ST0.abnormalEnd) | select, st1, st2, ...id];
    this.#state.execution = null;
    this.#state.interrupt = true;
  }

  get #position(): number {
    return this.#state.positions[selectedDrive(this.#state)] ?? 0;
  }

  get #head(): number {
    return this.#command.select & HEAD ? 1 : 0;
  }

  /** What formatting takes from the host for each sector is its id. */
  get #bytesPerSector(): number {
    return this.#command.operation === "format" ? ID_LENGTH : SECTOR_SIZE;
  }

  #sectorIn({ geometry: { heads, sectors } }: Disk<FloppyFormat>): number {
    return (this.#position * heads + this.#head) * sectors + this.#command.id[2] - 1;
  }

  /** Returns the disk if the command can go on, and otherwise ends it. */
  #check(): Floppy {
    const [st1, st2] = this.#obstacle() ?? [];
    if (st1 === undefined) return this.#disk;
    this.end(st1, st2);
    return undefined;
  }

  #obstacle(): [st1: number, st2?: number] | undefined {
    const { operation, isMfm, id, lastSector } = this.#command;
    const disk = this.#disk;
    const drive = selectedDrive(this.#state);
    if (!(this.#state.digitalOutput & (DOR.firstMotor << drive))) {
      const advice = `set bit ${4 + drive} of the digital output register first`;
      this.#wiring.hint?.("motor-off", `the motor of drive ${drive} is off; ${advice}`);
      return [ST1.missingAddressMark];
    }
    if (!disk) return [ST1.missingAddressMark];
    const { cylinders, heads, sectors, rate } = disk.geometry;
    const writes = operation === "write" || operation === "format";
    if (writes && disk.writeProtected) return [ST1.notWritable];
    const hasTrack = this.#position < cylinders && this.#head < heads;
    const isReadable = hasTrack && isMfm && this.#state.dataRate === rate;
    if (operation === "format") {
      // A raw image can hold no other layout than the one that it has.
      const fits = isReadable && lastSector === sectors && id[3] === SIZE_CODE;
      return fits ? undefined : [ST1.notWritable];
    }
    if (!isReadable) return [ST1.missingAddressMark];
    if (operation === "read-id") return undefined;
    if (id[0] !== this.#position) return [ST1.noData, ST2_WRONG_CYLINDER];
    return operation !== "unsupported" && this.#isOnTrack(disk) ? undefined : [ST1.noData];
  }

  #isOnTrack({ geometry }: Disk<FloppyFormat>): boolean {
    const [cylinder, head, sector, size] = this.#command.id;
    const isHere = cylinder === this.#position && head === this.#head;
    return isHere && size === SIZE_CODE && sector >= 1 && sector <= geometry.sectors;
  }

  #moveByDma(disk: Disk<FloppyFormat>): void {
    const reads = this.#command.operation === "read";
    // A write that terminal count cuts short leaves zeros in the rest of the sector.
    const bytes = reads ? disk.read(this.#sectorIn(disk)) : new Uint8Array(this.#bytesPerSector);
    const moved = this.#requestDma(reads ? "toMemory" : "fromMemory", bytes);
    if (!moved || (moved.length < bytes.length && !moved.terminalCount)) this.end(ST1.overrun);
    else if (reads || this.#store(disk, bytes)) this.#nextSector(moved.terminalCount);
  }

  #requestDma(direction: "toMemory" | "fromMemory", bytes: Uint8Array): DmaResult | undefined {
    const [channel] = this.#wiring.settings().dma;
    if (channel === undefined || !(this.#state.digitalOutput & DOR.dmaGate)) return undefined;
    return this.#wiring.dma?.[direction](channel, bytes);
  }

  /** Writes or formats one sector. Returns false if that ended the command. */
  #store(disk: Disk<FloppyFormat>, bytes: Uint8Array): boolean {
    const command = this.#command;
    if (command.operation === "write") {
      disk.write(this.#sectorIn(disk), bytes);
      return true;
    }
    const [cylinder = 0, head = 0, sector = 0, size = 0] = bytes;
    command.id = [cylinder, head, sector, size];
    const fits = this.#isOnTrack(disk);
    if (fits) disk.write(this.#sectorIn(disk), new Uint8Array(SECTOR_SIZE).fill(command.filler));
    else this.end(ST1.notWritable);
    return fits;
  }

  #nextSector(terminalCount: boolean): void {
    const command = this.#command;
    this.#state.interrupt = false;
    if (command.sectorsLeft !== null) command.sectorsLeft--;
    const isCylinderOver = command.operation !== "format" && this.#advanceId();
    if (terminalCount || command.sectorsLeft === 0) this.end();
    else if (!isCylinderOver) this.awaitSector();
    // Only terminal count ends a transfer normally, and a verify has no DMA to give one.
    else this.end(command.operation === "verify" && !command.sectorsLeft ? 0 : ST1.endOfCylinder);
  }

  /** Returns whether the id has left the cylinder. */
  #advanceId(): boolean {
    const command = this.#command;
    const { id, multiTrack } = command;
    if (id[2]++ !== command.lastSector) return false;
    id[2] = 1;
    if (multiTrack) id[1] ^= 1;
    if (multiTrack && this.#head === 0) {
      command.select |= HEAD;
      return false;
    }
    id[0]++;
    return true;
  }
}
