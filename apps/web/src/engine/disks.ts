import { quoted } from "@plugbus/text-input";
import type { MediaFiles } from "@plugbus/virtual-chips";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { baseName, fileOf } from "../project/project.js";
import { messageOf } from "../words.js";

type Files = ReadonlyMap<string, Uint8Array>;

const LARGEST_FLOPPY = 2880 * 1024;

/** The files of a running machine. They are the worker's copies, so nothing is written back. */
export class Disks implements MediaFiles {
  /** Where each dropped disk went, or why it did not. */
  readonly places = new Map<string, string>();
  readonly #files: Files;
  readonly #dropped: Files;

  constructor(files: Files, dropped: Files) {
    this.#files = new Map([...files, ...dropped]);
    this.#dropped = dropped;
  }

  read(path: string): Uint8Array {
    const name = baseName(path);
    if (this.#dropped.has(name)) this.places.set(name, `is the image ${quoted(path)}`);
    return fileOf({ files: this.#files }, path);
  }

  writer(): () => void {
    return () => undefined;
  }

  /** Puts each dropped disk that the description does not name into a drive of its kind. */
  insertInto(pc: VirtualPc): void {
    const unused = pc.devices();
    for (const [name, image] of [...this.#dropped].toReversed()) {
      if (this.places.has(name)) continue;
      const kinds =
        image.length <= LARGEST_FLOPPY ? (["floppy", "ata"] as const) : (["ata"] as const);
      const wanted = kinds.length > 1 ? "floppy controller or IDE channel" : "IDE channel";
      let place = `is in no drive: the machine has no free ${wanted}`;
      for (const kind of kinds) {
        const drive = unused.find(({ model }) => model === kind);
        if (!drive) continue;
        try {
          pc.chip(drive.name, kind).insert(image);
          unused.splice(unused.indexOf(drive), 1);
          place = `is in ${kind === "floppy" ? "the floppy drive" : "the IDE disk"} of ${drive.name}`;
          break;
        } catch (error) {
          place = `is in no drive: ${messageOf(error)}`;
        }
      }
      this.places.set(name, place);
    }
  }
}
