import {
  checkLesson,
  placeIn,
  runFiles,
  type CompiledFiles,
  type LessonResult,
  type Mistake,
} from "@plugbus/lab";
import { descriptionChecks } from "@plugbus/machine";
import type { Setup } from "../../engine/live-machine.js";
import { machineJobs, type Booted } from "../../engine/machine-jobs.js";
import { describeWith, type Project } from "../../project/project.js";

export interface CompiledCode {
  readonly files: CompiledFiles;
  /** The files whose drivers and chips are loaded, as `--driver` would name them. */
  readonly entries: readonly string[];
}

interface BootInput extends Pick<Setup, "disks"> {
  readonly project: Project;
  readonly code: CompiledCode;
}

/** Errors that the code leaves unhandled, such as in a promise of its own, join these too. */
const mistakes: Mistake[] = [];

function reportUnhandled(locate: ReturnType<typeof placeIn>): void {
  const report = (event: Event, error: unknown): void => {
    event.preventDefault();
    mistakes.push({ kind: "error", text: `${String(error)} (unhandled)`, place: locate(error) });
  };
  addEventListener("error", (event) => report(event, event.error));
  addEventListener("unhandledrejection", (event) => report(event, event.reason));
}

/** A sandbox serves one boot or one check, so nothing is left over from an earlier run. */
export const sandboxJobs = {
  ...machineJobs,
  async boot({ project, code: { files, entries }, disks }: BootInput): Promise<Booted> {
    const locate = placeIn(files);
    reportUnhandled(locate);
    const program = await runFiles(files, entries);
    return machineJobs.boot({
      description: describeWith(project, descriptionChecks(program.modules, program.chips)),
      files: project.files,
      disks,
      code: { program, locate, mistakes },
    });
  },
  async check({ name, code }: { name: string; code: CompiledCode }): Promise<LessonResult> {
    const locate = placeIn(code.files);
    reportUnhandled(locate);
    const result = await checkLesson({ name }, await runFiles(code.files, code.entries), {
      locate,
    });
    return { ...result, mistakes: [...result.mistakes, ...mistakes] };
  },
};

export type SandboxJobs = typeof sandboxJobs;
