import { HardwareError } from "../base/errors.js";
import { type MediaFiles, type MediaWriter, openFile, openWriter } from "./files.js";

export const SECTOR_SIZE = 512;

/** A disk as its raw sectors. It is no part of a chip's state, so it outlasts a reset. */
export class Disk<Geometry> {
  readonly geometry: Geometry;
  writeProtected: boolean;
  readonly #image: Uint8Array;
  readonly #writer: MediaWriter | undefined;
  #isDirty = false;

  constructor(
    image: Uint8Array,
    geometry: Geometry,
    writeProtected: boolean,
    writer?: MediaWriter,
  ) {
    this.#image = image;
    this.geometry = geometry;
    this.writeProtected = writeProtected;
    this.#writer = writer;
  }

  /** Whether changes reach a file. */
  get isSaved(): boolean {
    return this.#writer !== undefined;
  }

  /** A view of the image, and no copy. */
  read(sector: number, count = 1): Uint8Array {
    return this.#image.subarray(sector * SECTOR_SIZE, (sector + count) * SECTOR_SIZE);
  }

  write(sector: number, bytes: Uint8Array): void {
    this.#image.set(bytes, sector * SECTOR_SIZE);
    this.#isDirty = true;
  }

  flush(): void {
    if (this.#isDirty) this.#writer?.([this.#image]);
    this.#isDirty = false;
  }
}

/** The place for one disk, as someone outside the PC uses it. */
export class Drive<Geometry> {
  readonly #files: MediaFiles | undefined;
  readonly #geometryOf: (size: number) => Geometry;
  readonly #onChange: () => void;
  #disk: Disk<Geometry> | undefined;

  /** `geometryOf` throws for an image whose size does not suit the drive. */
  constructor(
    files: MediaFiles | undefined,
    geometryOf: (size: number) => Geometry,
    onChange: () => void,
  ) {
    this.#files = files;
    this.#geometryOf = geometryOf;
    this.#onChange = onChange;
  }

  get disk(): Disk<Geometry> | undefined {
    return this.#disk;
  }

  insert(image: Uint8Array, writeProtected: boolean): void {
    this.#change(new Disk(image, this.#geometryOf(image.length), writeProtected));
  }

  /** Without `writable` the disk is write-protected, and its file never changes. */
  insertFile(path: string, writable: boolean): void {
    const files = this.#files;
    if (!files) throw new HardwareError("ENOSYS", "this machine was given no way to read files");
    // The file may be that of the disk which is about to come out.
    this.flush();
    const { image, geometry } = openFile(files, path, (image) => ({
      image,
      geometry: this.#geometryOf(image.length),
    }));
    const writer = writable ? openWriter(files, path, "image") : undefined;
    this.#change(new Disk(image, geometry, !writable, writer));
  }

  eject(): void {
    this.#present();
    this.#change(undefined);
  }

  protect(on: boolean): void {
    this.#present().writeProtected = on;
  }

  flush(): void {
    this.#disk?.flush();
  }

  #present(): Disk<Geometry> {
    if (!this.#disk) throw new HardwareError("ENODEV", "there is no disk in the drive");
    return this.#disk;
  }

  #change(disk: Disk<Geometry> | undefined): void {
    this.flush();
    this.#disk = disk;
    this.#onChange();
  }
}
