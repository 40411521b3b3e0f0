// A lesson that has been started is a folder such as 2-ports. Nothing else is stored.
import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { lessons, type Lesson } from "@plugbus/lab";
import { quoted } from "@plugbus/text-input";

export function numberOf(lesson: Lesson): number {
  return lessons.indexOf(lesson) + 1;
}

function folderName(lesson: Lesson): string {
  return `${numberOf(lesson)}-${lesson.name}`;
}

function currentFolderLesson(): Lesson | undefined {
  return lessons.find((lesson) => folderName(lesson) === basename(process.cwd()));
}

/** The lessons' folders lie side by side, so the commands also work from inside one of them. */
export function folderOf(lesson: Lesson): string {
  const current = currentFolderLesson();
  if (!current) return folderName(lesson);
  return current === lesson ? "." : join("..", folderName(lesson));
}

export function driverOf(lesson: Lesson): string {
  return join(folderOf(lesson), "driver.ts");
}

export function isStarted(lesson: Lesson): boolean {
  return existsSync(driverOf(lesson));
}

/** By its number, its name or its folder. */
export function findLesson(word: string): Lesson {
  const found = lessons.find((lesson) =>
    [String(numberOf(lesson)), lesson.name, folderName(lesson)].includes(basename(word)),
  );
  if (found) return found;
  throw new Error(`there is no lesson ${quoted(word)}; plugbus lab lists them`);
}

/** The lesson of this folder, or else the one whose driver was saved last. */
export function currentLesson(): Lesson {
  const savedAt = (lesson: Lesson): number => statSync(driverOf(lesson)).mtimeMs;
  const found =
    currentFolderLesson() ??
    lessons
      .filter(isStarted)
      .sort((a, b) => savedAt(a) - savedAt(b))
      .at(-1);
  if (found) return found;
  throw new Error("no lesson has been started in this folder; begin with plugbus lab start 1");
}
