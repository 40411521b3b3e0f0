import { errorCode, KernelError } from "@plugbus/driver-core";
import type { DmaBuffer, DmaChannel, PcDevice } from "@plugbus/pc-resources";
import { hexBytes } from "@plugbus/pnp-format";
import { SECTOR_SIZE, type Disk } from "./disk-file.js";
import type { DataRate, FloppyController } from "./floppy-controller.js";

interface Format {
  readonly rate: DataRate;
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
}

/** A disk has the first format whose last sector it has, so larger ones come before smaller. */
const FORMATS: readonly Format[] = [
  { rate: 500, cylinders: 82, heads: 2, sectorsPerTrack: 21 },
  { rate: 500, cylinders: 80, heads: 2, sectorsPerTrack: 21 },
  { rate: 500, cylinders: 80, heads: 2, sectorsPerTrack: 18 },
  { rate: 500, cylinders: 80, heads: 2, sectorsPerTrack: 15 },
  { rate: 1000, cylinders: 80, heads: 2, sectorsPerTrack: 36 },
  { rate: 250, cylinders: 80, heads: 2, sectorsPerTrack: 9 },
  { rate: 250, cylinders: 80, heads: 1, sectorsPerTrack: 9 },
  // A drive for 1.2 MB turns faster, which raises the rate of the older disks to 300.
  ...([250, 300] as const).flatMap((rate) => [
    { rate, cylinders: 40, heads: 2, sectorsPerTrack: 9 },
    { rate, cylinders: 40, heads: 2, sectorsPerTrack: 8 },
    { rate, cylinders: 40, heads: 1, sectorsPerTrack: 9 },
    { rate, cylinders: 40, heads: 1, sectorsPerTrack: 8 },
  ]),
];
const LARGEST_CYLINDER = 2 * 36 * SECTOR_SIZE;
const ATTEMPTS = 3;

/** The disk that is in a drive. Once it is taken out, its requests fail, whatever comes after it. */
export interface FloppyDisk extends Disk {
  /** Reads a whole cylinder straight into a buffer of the caller's. */
  readCylinder(cylinder: number, buffer: DmaBuffer): Promise<void>;
}

/** One drive: finds what disk is in it, and moves sectors by DMA. Hold the controller's gate. */
export class FloppyDrive {
  readonly #device: PcDevice;
  readonly #controller: FloppyController;
  readonly #channel: DmaChannel;
  readonly #number: number;
  #ownBuffer: DmaBuffer | undefined;
  #disk: FloppyDisk | undefined;
  /** A turn of the disk brings a whole track, so the rest of a cylinder is kept for the next read. */
  #cache: { readonly cylinder: number; readonly bytes: Uint8Array } | undefined;

  constructor(device: PcDevice, controller: FloppyController, channel: DmaChannel, number: number) {
    this.#device = device;
    this.#controller = controller;
    this.#channel = channel;
    this.#number = number;
  }

  findDisk(): Promise<FloppyDisk> {
    return this.#selected(async () => {
      const controller = this.#controller;
      if (this.#disk && !controller.hasDiskChanged) return this.#disk;
      this.#disk = this.#cache = undefined;
      if (!(await controller.recalibrate())) throw new KernelError("ENXIO", "there is no drive");
      const hasStepped = await controller.seek(1);
      if (!hasStepped || controller.hasDiskChanged)
        throw new KernelError("ENOMEDIUM", "the drive has no disk");
      for (const format of FORMATS) {
        if (await this.#hasFormat(format)) return (this.#disk = this.#diskOf(format));
      }
      throw new KernelError("EIO", "the disk has none of the standard formats");
    });
  }

  /** It is allocated on first use, since most boots never read a floppy. */
  get #buffer(): DmaBuffer {
    return (this.#ownBuffer ??= this.#device.allocateDma(LARGEST_CYLINDER));
  }

  async #hasFormat(format: Format): Promise<boolean> {
    // Cylinder 40 tells the long formats from the short ones, and any drive's head can reach it.
    if (!(await this.#hasCylinder(format, format.cylinders > 40 ? 40 : 0))) return false;
    // Not every head goes beyond cylinder 79, so that is tried only if the rest of the format fits.
    return format.cylinders <= 80 || this.#hasCylinder(format, format.cylinders - 1);
  }

  async #hasCylinder(format: Format, cylinder: number): Promise<boolean> {
    const last = (cylinder + 1) * format.heads * format.sectorsPerTrack - 1;
    return (await this.#attempt("read", format, last, 1, this.#buffer)) === undefined;
  }

  #diskOf(format: Format): FloppyDisk {
    const perCylinder = format.heads * format.sectorsPerTrack;
    const whileInDrive = <T>(request: () => Promise<T>): Promise<T> =>
      this.#selected(() => {
        if (this.#disk !== disk) throw diskGone();
        this.#checkUnchanged();
        return request();
      });
    const disk: FloppyDisk = {
      sectorCount: format.cylinders * perCylinder,
      sectorsPerRequest: perCylinder,
      read: (first, count) => whileInDrive(() => this.#read(format, first, count)),
      write: (first, sectors) => whileInDrive(() => this.#write(format, first, sectors)),
      readCylinder: (cylinder, buffer) =>
        whileInDrive(() =>
          this.#transfer("read", format, cylinder * perCylinder, perCylinder, buffer),
        ),
    };
    return disk;
  }

  async #read(format: Format, first: number, count: number): Promise<Uint8Array> {
    const perCylinder = format.heads * format.sectorsPerTrack;
    const cylinder = Math.floor(first / perCylinder);
    const buffer = this.#buffer;
    if (this.#cache?.cylinder !== cylinder) {
      if (await this.#attempt("read", format, cylinder * perCylinder, perCylinder, buffer)) {
        // A bad sector elsewhere on the cylinder must not cost the caller good ones.
        await this.#transfer("read", format, first, count, buffer);
        return buffer.read(0, count * SECTOR_SIZE);
      }
      this.#cache = { cylinder, bytes: buffer.read(0, perCylinder * SECTOR_SIZE) };
    }
    const offset = (first % perCylinder) * SECTOR_SIZE;
    return this.#cache.bytes.subarray(offset, offset + count * SECTOR_SIZE);
  }

  async #write(format: Format, first: number, sectors: Uint8Array): Promise<void> {
    if (this.#controller.isWriteProtected) {
      throw new KernelError("EROFS", "the disk is write-protected");
    }
    this.#cache = undefined;
    this.#buffer.write(0, sectors);
    await this.#transfer("write", format, first, sectors.length / SECTOR_SIZE, this.#buffer);
  }

  async #transfer(
    kind: "read" | "write",
    format: Format,
    first: number,
    count: number,
    buffer: DmaBuffer,
  ): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const failure = await this.#attempt(kind, format, first, count, buffer);
      if (failure === undefined) return;
      const message = `the ${kind} of sectors ${first} to ${first + count - 1} failed: ${failure}`;
      if (attempt === ATTEMPTS) throw new KernelError("EIO", message, { sector: first });
      this.#device.log.warn(`${message}; trying again`);
      // A head that has slipped off its cylinder is the commonest cause.
      await this.#controller.recalibrate();
    }
  }

  /** Gives the cause if it failed in a way that another attempt may mend. */
  async #attempt(
    kind: "read" | "write",
    { rate, heads, sectorsPerTrack }: Format,
    first: number,
    count: number,
    buffer: DmaBuffer,
  ): Promise<string | undefined> {
    const controller = this.#controller;
    const track = Math.floor(first / sectorsPerTrack);
    const [cylinder, head] = [Math.floor(track / heads), track % heads];
    const sector = (first % sectorsPerTrack) + 1;
    let failure: string | undefined;
    try {
      await controller.spinUp();
      // A step clears the change line, so the line is looked at before the seek as well as after.
      this.#checkUnchanged();
      if (!(await controller.seek(cylinder))) return `the head does not reach cylinder ${cylinder}`;
      this.#checkUnchanged();
      const direction = kind === "read" ? "from-device" : "to-device";
      this.#channel.start(buffer, { direction, length: count * SECTOR_SIZE });
      const status = await controller.transfer(kind, {
        cylinder,
        head,
        sector,
        sectorsPerTrack,
        rate,
      });
      failure = status && `status ${hexBytes(Uint8Array.from(status), " ")}`;
    } catch (error) {
      if (errorCode(error) !== "ETIMEDOUT") throw error;
      // The controller has been reset, which also stopped the motor.
      controller.select(this.#number);
      failure = "no interrupt came";
    } finally {
      this.#channel.stop();
    }
    this.#checkUnchanged();
    return failure;
  }

  #checkUnchanged(): void {
    if (!this.#controller.hasDiskChanged) return;
    this.#disk = this.#cache = undefined;
    throw diskGone();
  }

  async #selected<T>(request: () => Promise<T>): Promise<T> {
    this.#controller.select(this.#number);
    try {
      return await request();
    } finally {
      this.#controller.deselectLater();
    }
  }
}

function diskGone(): KernelError {
  return new KernelError("EIO", "the disk was taken out while the file was open");
}
