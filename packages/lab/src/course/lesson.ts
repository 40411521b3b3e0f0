import type { Bench } from "./bench.js";

/** One lesson of the course. The learner edits one file, which starts as `starter`. */
export interface Lesson {
  /** A word or two in lower case, fit to name a folder. */
  readonly name: string;
  readonly title: string;
  /** Markdown: paragraphs, lists, tables and code. */
  readonly text: string;
  /** The description of the machine, as YAML. */
  readonly machine: string;
  readonly starter: string;
  readonly solution: string;
  /** Lines for the machine's shell that show the finished driver at work. */
  readonly commands: readonly string[];
}

/** Something that the learner's driver must do. Each goal is tried on a fresh machine. */
export interface Goal {
  readonly text: string;
  /** In place of the lesson's machine. */
  readonly machine: string | undefined;
  /** Ends with `fail` or `demand` if the goal is not met. */
  readonly check: (bench: Bench) => unknown;
}

export function goal(text: string, check: Goal["check"], machine?: string): Goal {
  return { text, check, machine };
}

export interface CheckedLesson extends Lesson {
  readonly goals: readonly Goal[];
}

/** A part of a listing that the learner writes. */
interface Gap {
  readonly starter: string;
  readonly solution: string;
}

/** Both texts begin with a line break, so that they can be indented as in the listing. */
export function gap(starter: string, solution: string): Gap {
  return { starter: starter.slice(1), solution: solution.slice(1) };
}

/** Makes the starter and the solution from one listing, so that they differ only in its gaps. */
export function listing(parts: TemplateStringsArray, ...gaps: readonly Gap[]): Gap {
  const fill = (version: keyof Gap): string =>
    parts
      .map((part, index) => part + (gaps[index]?.[version] ?? ""))
      .join("")
      .trimStart();
  return { starter: fill("starter"), solution: fill("solution") };
}
