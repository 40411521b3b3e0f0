import { lessons, type LessonResult } from "@plugbus/lab";
import { printable } from "@plugbus/pnp-format";
import type { JSX } from "preact";
import { booted, isBooting, pendingActions, runningCode } from "../../state/results.js";
import { Mistakes, Tools } from "../../views/kernel/tools.js";
import { StaleNote } from "../../views/notices.js";
import { Callout, Remarks } from "../../widgets/blocks.js";
import { Icon } from "../../widgets/icon.js";
import { headingOf, openLesson } from "../starting.js";
import { attempt, lesson, sources } from "../state.js";

const GOAL_ICONS = { met: "check", failed: "warning", untried: "forward" } as const;
const GOAL_TONES = { met: "good", failed: "bad", untried: "muted" } as const;

function Verdict({ result }: { result: LessonResult }): JSX.Element {
  const next = lesson.value && lessons[lessons.indexOf(lesson.value) + 1];
  return (
    <>
      <Callout tone={result.passed ? "good" : "bad"}>
        <p>
          {result.passed
            ? "Passed: your driver meets every goal."
            : printable(result.problem ?? "")}
        </p>
        {result.passed && next && (
          <button type="button" class="primary" onClick={() => void openLesson(next)}>
            {headingOf(next)}
          </button>
        )}
      </Callout>
      <Mistakes mistakes={result.mistakes} />
      <ul class="goals" aria-label="Goals">
        {result.goals.map(({ text, status }) => (
          <li key={text} class={GOAL_TONES[status]}>
            <Icon name={GOAL_ICONS[status]} />
            {text}
            <span class="unseen"> ({status})</span>
          </li>
        ))}
      </ul>
    </>
  );
}

function Failure({ text }: { text: string }): JSX.Element {
  return (
    <Callout tone="bad">
      <p class="lines">{text.split("\n").map(printable).join("\n")}</p>
    </Callout>
  );
}

function statusText(): string {
  const { status, sources: tried } = attempt.value ?? {};
  if (status === "compiling") return "Compiling…";
  if (status === "checking") return "Checking… If this does not end, press Stop.";
  if (status === "stopped") return "Stopped. Your code is saved.";
  if (runningCode.value && (isBooting.value || pendingActions.value > 0))
    return "Running… If this does not end, press Stop.";
  if (tried) return tried === sources.value ? "" : "The code has changed since this result.";
  return lesson.value
    ? "Run boots the machine with your driver and gives you a shell. Check tries the lesson's goals."
    : "Run boots the machine with your drivers and chips, and gives you a shell.";
}

function RunningMachine(): JSX.Element | null {
  const outcome = booted.value;
  if (!runningCode.value || isBooting.value || !outcome) return null;
  if (!outcome.value) return <Failure text={outcome.error} />;
  const { state } = outcome.value;
  const nodes = state.devices.flatMap((device) => device.nodes).map((node) => `cat /dev/${node}`);
  return (
    <>
      <Remarks tone="bad" phrases={state.faults} />
      <Tools
        state={state}
        examples={lesson.value?.commands ?? ["lsdev", ...nodes.slice(0, 3), "help"]}
      />
    </>
  );
}

/** What the last press of Run or Check brought. */
export function Outcome(): JSX.Element {
  const { status, result, error } = attempt.value ?? {};
  return (
    <section class="lab-outcome stack" aria-label="Result" tabIndex={0}>
      <StaleNote />
      <p class="muted" role="status">
        {statusText()}
      </p>
      {error !== undefined && <Failure text={error} />}
      {result && <Verdict result={result} />}
      {status === "done" && !result && error === undefined && <RunningMachine />}
    </section>
  );
}
