// The ways to begin: a lesson, or a card and a driver to make your own.
import { lessons, type Lesson } from "@plugbus/lab";
import card from "../../../cli/examples/driver/card.ts?raw";
import driver from "../../../cli/examples/driver/driver.ts?raw";
import machine from "../../../cli/examples/driver/machine.yaml?raw";
import { editYaml } from "../editing/yaml-editor.js";
import { decodeProject } from "../project/code.js";
import { hasUnreadCode, textIn, withTextIn } from "../project/files.js";
import { projectOf, type Project } from "../project/project.js";
import { open } from "../state/opening.js";
import { savedWork, shownKey, unsaved } from "../state/saving.js";
import { finishTyping } from "../state/work.js";

export const LESSON_FILE = "driver.ts";

export interface LessonWork {
  readonly project: Project;
  readonly key: string;
}

export function headingOf(lesson: Lesson): string {
  return `Lesson ${lessons.indexOf(lesson) + 1}: ${lesson.title}`;
}

/** The newest saved work on each lesson, by the lesson's name. */
export async function savedLessons(): Promise<Map<string, LessonWork>> {
  const found = new Map<string, LessonWork>();
  finishTyping();
  for (const { code, key } of unsaved.value === null ? savedWork.list() : []) {
    // The Open dialog is where damaged work is reported.
    const project = await decodeProject(code).catch(() => undefined);
    const name = project && !hasUnreadCode(project) && textIn(project, "lesson", "name");
    if (name && !found.has(name)) found.set(name, { project, key });
  }
  return found;
}

/** Goes on with saved work on the lesson if there is any. */
export async function openLesson(lesson: Lesson): Promise<void> {
  const heading = headingOf(lesson);
  const saved = (await savedLessons()).get(lesson.name);
  if (saved) {
    if (saved.key !== shownKey.value) open(saved.project, heading, saved.key);
    return;
  }
  const text = editYaml(lesson.machine, (yaml) => yaml.set(yaml.root, "name", yaml.text(heading)));
  const project = withTextIn(projectOf(text), "lesson", "name", lesson.name);
  open(withTextIn(project, "code", LESSON_FILE, lesson.starter), heading);
}

/** The same files as `plugbus init --driver` writes. */
export function openOwnCard(): void {
  const project = withTextIn(projectOf(machine), "code", "driver.ts", driver);
  open(withTextIn(project, "code", "card.ts", card), "a card and its driver");
}
