// Disk images and sound. They are too large for saved work and links, so they last as long as the tab.
import { InputError } from "@plugbus/text-input";
import { signal } from "@preact/signals";
import type { Clip } from "../engine/sound-recorder.js";
import { play } from "../widgets/speaker.js";
import { count } from "../words.js";
import { confirm } from "./notices.js";

const MOST_DISK_MEBIBYTES = 256;

export const disks = signal<ReadonlyMap<string, Uint8Array>>(new Map());
/** What the last command that made a sound played. */
export const lastSound = signal<readonly Clip[]>([]);

export async function addDisks(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  const added = new Map(disks.value);
  for (const file of files) {
    if (file.size > MOST_DISK_MEBIBYTES * 2 ** 20) {
      const message = `larger than the limit of ${MOST_DISK_MEBIBYTES} MiB for a disk image`;
      throw new InputError({ file: file.name, message });
    }
    added.set(file.name, new Uint8Array(await file.arrayBuffer()));
  }
  disks.value = added;
  confirm(`The machine boots again with ${count(files.length, "disk image")}; see Kernel.`);
}

export function removeDisk(name: string): void {
  disks.value = new Map([...disks.value].filter(([other]) => other !== name));
}

export function hear(clips: readonly Clip[]): void {
  if (clips.length === 0) return;
  lastSound.value = clips;
  play(clips);
}
