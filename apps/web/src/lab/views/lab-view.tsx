import { printableLines } from "@plugbus/text-input";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { hasUnreadCode, withTextIn } from "../../project/files.js";
import { isNarrow } from "../../state/navigation.js";
import { advance, identity, project } from "../../state/work.js";
import { Callout, Section } from "../../widgets/blocks.js";
import { sources } from "../state.js";
import { Course } from "./course.js";
import { Editor } from "./editor.js";
import { LessonPane } from "./lesson-pane.js";
import { Outcome } from "./outcome.js";

/** Every file is shown whole, with the characters that could hide or reorder text escaped. */
function Review(): JSX.Element {
  const agree = (): void => advance(withTextIn(project.value, "marks", "unread", undefined));
  return (
    <div class="page stack">
      <Callout tone="caution">
        <p>
          <b>This link holds code, which has not run.</b> Read it first. If you allow it, it runs
          when you press Run or Check, apart from this page, with no network and no access to your
          saved work.
        </p>
      </Callout>
      {Object.entries(sources.value).map(([name, text]) => (
        <Section key={name} title={printableLines(name)}>
          <pre class="listing">{printableLines(text)}</pre>
        </Section>
      ))}
      <div class="row">
        <button type="button" class="primary" onClick={agree}>
          I have read this code; allow it to run
        </button>
      </div>
    </div>
  );
}

export function LabView(): JSX.Element {
  const showsCourse = useSignal(false);
  useEffect(() => identity.subscribe(() => (showsCourse.value = false)), []);
  if (hasUnreadCode(project.value)) return <Review />;
  const hasCode = Object.keys(sources.value).length > 0;
  if (showsCourse.value || !hasCode) {
    return <Course onClose={hasCode ? () => (showsCourse.value = false) : undefined} />;
  }
  return (
    <div class="lab">
      {isNarrow.value && <LessonPane />}
      <Editor onShowCourse={() => (showsCourse.value = true)} />
      <Outcome />
    </div>
  );
}
