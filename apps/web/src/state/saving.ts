import { signal } from "@preact/signals";
import { isExample } from "../project/examples.js";
import { encodeProject } from "../project/code.js";
import type { Project } from "../project/project.js";
import { SavedWork } from "../project/saved-work.js";
import { messageOf } from "../words.js";

/** Where one machine is saved. All the steps of its history share this. */
export interface SaveSlot {
  key: string | undefined;
}

export const savedWork = new SavedWork(globalThis);
/** Why the work is not being saved. */
export const unsaved = signal<string | null>(null);
/** The entry in the list of machines that this tab shows. */
export const shownKey = signal<string | undefined>(undefined);

function reportingFailure(store: () => void): void {
  try {
    store();
    unsaved.value = null;
  } catch (error) {
    unsaved.value = messageOf(error);
  }
}

/** Makes it the machine that a reload brings back, and leaves the list of machines as it is. */
export function keepInTab(project: Project, { key }: SaveSlot): void {
  shownKey.value = key;
  reportingFailure(() => savedWork.showInTab({ code: encodeProject(project), key }));
}

export function save(project: Project, slot: SaveSlot): void {
  reportingFailure(() => {
    const code = encodeProject(project);
    if (isExample(project)) {
      savedWork.forget(slot.key);
      slot.key = undefined;
    } else slot.key = savedWork.save({ code, key: slot.key });
    shownKey.value = slot.key;
    savedWork.showInTab({ code, key: slot.key });
  });
}
