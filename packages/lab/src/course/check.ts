import { bootMachine, descriptionChecks, type BootOptions } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { describeError, watchMistakes, type Locator, type Mistake } from "../code/mistakes.js";
import type { UserProgram } from "../code/program.js";
import { Bench, demand, resultOf, Unmet } from "./bench.js";
import { Call } from "./calls.js";
import { course } from "./course.js";
import type { Goal, Lesson } from "./lesson.js";

export interface CheckOptions extends Pick<BootOptions, "beforeBoot"> {
  /** Without it, errors are reported without their lines. */
  readonly locate?: Locator | undefined;
}

export interface LessonResult {
  readonly passed: boolean;
  /** In order. The check ends at the first goal that fails. */
  readonly goals: readonly {
    readonly text: string;
    readonly status: "met" | "failed" | "untried";
  }[];
  /** What is wrong at the goal that failed, and what to try. */
  readonly problem?: string | undefined;
  /** The errors and hints that came up at that goal. */
  readonly mistakes: readonly Mistake[];
}

/** A check leaves no recordings behind. */
const NO_FILES: BootOptions["files"] = {
  read: () => new Uint8Array(),
  writer: () => () => undefined,
};

/** Throws if the goal is not met. A goal is not met while it earns a hint or a callback crashes. */
async function tryGoal(
  goal: Goal,
  description: string,
  program: UserProgram,
  { locate = () => undefined, beforeBoot }: CheckOptions,
  mistakes: Mistake[],
): Promise<void> {
  let hardware: VirtualPc | undefined;
  const clock = { now: () => hardware?.host.clock.now() ?? 0 };
  const booting = new Call(clock, () =>
    bootMachine(readDescription(description, { checks: descriptionChecks() }), {
      ...program,
      files: NO_FILES,
      beforeBoot(pc, kernel) {
        hardware = pc;
        watchMistakes(pc, kernel, { locate, report: (mistake) => mistakes.push(mistake) });
        beforeBoot?.(pc, kernel);
      },
    }),
  );
  const machine = await resultOf(booting, locate, "The boot", "Look at what the probe waits for.");
  try {
    await goal.check(new Bench(machine, locate));
  } finally {
    machine.pc.checkInterrupts();
    await new Call(clock, async () => machine[Symbol.asyncDispose]()).outcome();
  }
  demand(!mistakes.some(({ kind }) => kind === "error"), "One of your callbacks failed.");
  demand(mistakes.length === 0, "It works so far, but the hardware has noticed a mistake.");
}

/** Tries a program against the goals of a lesson. It cannot stop code that loops without end. */
export async function checkLesson(
  lesson: Pick<Lesson, "name">,
  program: UserProgram,
  options: CheckOptions = {},
): Promise<LessonResult> {
  const known = course.find(({ name }) => name === lesson.name);
  if (!known) throw new RangeError(`the course has no lesson named ${lesson.name}`);
  const { goals, machine } = known;
  const statusesUpTo = (failed: number): LessonResult["goals"] =>
    goals.map(({ text }, index) => ({
      text,
      status: index < failed ? "met" : index === failed ? "failed" : "untried",
    }));

  for (const [index, goal] of goals.entries()) {
    const mistakes: Mistake[] = [];
    try {
      await tryGoal(goal, goal.machine ?? machine, program, options, mistakes);
    } catch (error) {
      const problem = error instanceof Unmet ? error.message : describeError(error);
      return { passed: false, goals: statusesUpTo(index), problem, mistakes };
    }
  }
  return { passed: true, goals: statusesUpTo(goals.length), mistakes: [] };
}
