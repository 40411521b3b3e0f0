import { lessons } from "@plugbus/lab";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { textIn, withTextIn } from "../../project/files.js";
import { advance, project } from "../../state/work.js";
import { Choice } from "../../views/dialogs/choices.js";
import { Section } from "../../widgets/blocks.js";
import { openLesson, openOwnCard, savedLessons, type LessonWork } from "../starting.js";

const BLANK_DRIVER = `import { pnpDriver } from "@plugbus/pnp-core";

export default pnpDriver({
  name: "mine",
  // The id of the device to take. The Kernel view lists the ids in this machine.
  ids: [{ id: "PNP0501" }],
  probe(device) {
    device.log.info("found it");
  },
});
`;

function progressOf(work: LessonWork | undefined): string {
  if (!work) return "Not started";
  return textIn(work.project, "marks", "passed") === undefined ? "Started" : "Passed ✓";
}

/** `onClose` goes back to the code, if the machine has any. */
export function Course({ onClose }: { onClose: (() => void) | undefined }): JSX.Element {
  const saved = useSignal(new Map<string, LessonWork>());
  useEffect(() => void savedLessons().then((found) => (saved.value = found)), []);
  return (
    <div class="page stack">
      <div class="verdict">
        <div>
          <h2>Write a driver</h2>
          <p class="muted">
            You write TypeScript here, and it runs on a virtual PC in this page. Your work is saved
            as you type.
          </p>
        </div>
        {onClose && (
          <button type="button" onClick={onClose}>
            Back to the code
          </button>
        )}
      </div>
      <Section title="The course" note="Each lesson has a machine of its own and a checker.">
        <div class="choices-grid">
          {lessons.map((lesson, index) => (
            <Choice
              key={lesson.name}
              title={`${index + 1}. ${lesson.title}`}
              note={progressOf(saved.value.get(lesson.name))}
              onClick={() => void openLesson(lesson).then(onClose)}
            />
          ))}
        </div>
      </Section>
      <Section title="Your own code" note="You can also drop .ts and .js files on the page.">
        <div class="choices-grid">
          <Choice
            title="A card and its driver"
            note="A new machine with a working chip model and driver, to change as you like."
            onClick={openOwnCard}
          />
          {!onClose && (
            <Choice
              title="A driver for this machine"
              note="An empty driver for the cards that you have now."
              onClick={() => advance(withTextIn(project.value, "code", "driver.ts", BLANK_DRIVER))}
            />
          )}
        </div>
      </Section>
    </div>
  );
}
