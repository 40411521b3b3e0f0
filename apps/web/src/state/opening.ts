// The ways in which a machine comes into the page: saved work, links, files and examples.
import { inputLimits } from "@plugbus/text-input";
import { firstExample, isExample } from "../project/examples.js";
import { codeInLink, decodeProject } from "../project/code.js";
import { takeFiles } from "../project/dropped-files.js";
import { isDiskImage } from "../project/file-kinds.js";
import { hasUnreadCode, receivedPart } from "../project/files.js";
import { projectOf, type Project } from "../project/project.js";
import type { SavedMachine } from "../project/saved-work.js";
import { messageOf } from "../words.js";
import { addDisks } from "./media.js";
import { inspectedCard, showView } from "./navigation.js";
import { complain, confirm } from "./notices.js";
import { savedWork, unsaved } from "./saving.js";
import { advance, begin, project } from "./work.js";

/** Enough to tell that a file is too large. */
const MOST_READ = inputLimits.fileSize + 1;
/** Marks the entry in the browser's history whose link has been opened. */
const OPENED = "opened";

/** With the `key` of a saved machine, edits go to that entry. */
export function open(next: Project, name: string, key?: string): void {
  const kept = isExample(project.value) ? "" : " The machine before it is kept under Open.";
  advance(next, { key });
  confirm(`Opened ${name}.${kept}`);
}

export async function openFiles(all: readonly File[]): Promise<void> {
  const chosen = all.filter((file) => !isDiskImage(file));
  try {
    await addDisks(all.filter(isDiskImage));
    if (chosen.length === 0) return;
    const files = await Promise.all(
      chosen.map(async (file) => ({
        name: file.name,
        bytes: new Uint8Array(await file.slice(0, MOST_READ).arrayBuffer()),
      })),
    );
    const dropped = takeFiles(project.value, files);
    advance(dropped.project, dropped.replaces ? { key: undefined } : undefined);
    if (dropped.firstCard !== undefined) inspectedCard.value = dropped.firstCard;
    if (dropped.notes.length > 0) complain(dropped.summary, dropped.notes.join("\n"), "caution");
    else confirm(dropped.summary);
  } catch (error) {
    complain("That could not be opened. Your machine is as it was.", messageOf(error));
  }
}

/** Opens the machine in the page's address, if there is one. */
async function openLink(): Promise<void> {
  const code = codeInLink(location.hash);
  if (code === undefined) return;
  try {
    open(receivedPart(await decodeProject(code)), "the shared machine");
    // A reload must bring back the edits that follow. If they cannot be saved, the link stays.
    const address = unsaved.value === null ? location.pathname + location.search : location.href;
    history.replaceState(OPENED, "", address);
    if (hasUnreadCode(project.value)) showView("lab");
  } catch (error) {
    complain("This link cannot be opened. Your machine is as it was.", messageOf(error));
  }
}

export function followLinks(): void {
  addEventListener("hashchange", () => {
    const isBack = history.state === OPENED && unsaved.value !== null;
    if (!isBack) void openLink();
  });
}

export async function resume(): Promise<void> {
  let saved: SavedMachine | undefined;
  let resumed: Project | undefined;
  try {
    saved = savedWork.resume();
    resumed = saved && (await decodeProject(saved.code));
  } catch (error) {
    if (saved) complain("Your saved machine cannot be opened. It has been kept.", messageOf(error));
    else unsaved.value = messageOf(error);
  }
  begin(resumed ?? projectOf(firstExample.text), { key: resumed && saved?.key });
  await openLink();
}
