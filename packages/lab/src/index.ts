/// <reference lib="esnext.disposable" preserve="true" />
export { importableModules } from "./code/importable.js";
export {
  createLocator,
  formatMistake,
  loadFailure,
  watchMistakes,
  type Locator,
  type Mistake,
  type MistakeOptions,
  type Place,
} from "./code/mistakes.js";
export { joinPrograms, programOf, type UserProgram } from "./code/program.js";
export { compileFiles, placeIn, runFiles, type CompiledFiles } from "./code/run-files.js";
export { transpile, type Compiler, type Transpiled } from "./code/transpile.js";
export { checkLesson, type CheckOptions, type LessonResult } from "./course/check.js";
export { lessons } from "./course/course.js";
export type { Lesson } from "./course/lesson.js";
