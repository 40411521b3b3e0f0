import { marked } from "marked";
import type { JSX } from "preact";
import { withTextIn } from "../../project/files.js";
import { confirm } from "../../state/notices.js";
import { advance, project } from "../../state/work.js";
import { headingOf, LESSON_FILE } from "../starting.js";
import { lesson } from "../state.js";

export function LessonPane(): JSX.Element {
  const shown = lesson.value;
  // A link from a newer workbench may name a lesson that this one lacks.
  if (!shown) return <div />;
  const startAgain = (): void => {
    advance(withTextIn(project.value, "code", LESSON_FILE, shown.starter));
    confirm("The starter is back. Undo brings back your code.");
  };
  return (
    <section key={shown.name} class="lesson stack" aria-label="The lesson" tabIndex={0}>
      <h2>{headingOf(shown)}</h2>
      {/* The text is the course's own. A link supplies only the lesson's name. */}
      <div
        class="stack"
        dangerouslySetInnerHTML={{ __html: marked(shown.text, { async: false }) }}
      />
      <details>
        <summary>Show the machine</summary>
        <pre class="listing">{project.value.text}</pre>
      </details>
      <details>
        <summary>Show the solution</summary>
        <pre class="listing">{shown.solution}</pre>
      </details>
      <div class="row">
        <button type="button" onClick={startAgain}>
          Start this lesson again
        </button>
      </div>
    </section>
  );
}
