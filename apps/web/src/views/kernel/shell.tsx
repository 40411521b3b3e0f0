import { signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { commonEnds } from "../../editing/splice.js";
import type { KernelState } from "../../engine/live-machine.js";
import { act, complete } from "../../state/results.js";
import { useScrolledToEnd } from "../../widgets/scrolling.js";

const EXAMPLES = ["help", "lsdev", "cat /proc/ioports", "cat /proc/interrupts"];

/** It outlives the machines that it was typed at. */
const typed = signal<readonly string[]>([]);

interface ShellProps {
  readonly state: KernelState;
  /** Commands to offer as buttons. */
  readonly examples?: readonly string[] | undefined;
}

export function Shell({
  state: { transcript, cwd },
  examples = EXAMPLES,
}: ShellProps): JSX.Element {
  const line = useSignal("");
  const stepsBack = useSignal(0);
  const choices = useSignal<readonly string[]>([]);
  const box = useScrolledToEnd(transcript);

  function run(text: string): void {
    if (text.trim() === "") return;
    typed.value = [...typed.value, text];
    [line.value, stepsBack.value, choices.value] = ["", 0, []];
    void act({ type: "run", line: text });
  }

  async function completeLine(): Promise<void> {
    const asked = line.value;
    const completion = await complete(asked);
    const [first] = completion.choices;
    if (first === undefined || asked !== line.value) return;
    const shared = completion.choices.reduce((a, b) => a.slice(0, commonEnds(a, b).head));
    const isOnly = completion.choices.length === 1;
    const space = isOnly && !first.endsWith("/") ? " " : "";
    line.value = asked.slice(0, asked.length - completion.word.length) + shared + space;
    choices.value = isOnly ? [] : completion.choices;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (step) {
      stepsBack.value = Math.max(0, Math.min(stepsBack.value + step, typed.value.length));
      line.value = typed.value[typed.value.length - stepsBack.value] ?? "";
    } else if (event.key === "Tab" && !event.shiftKey && line.value !== "") {
      void completeLine();
    } else if (event.key === "Escape") {
      line.value = "";
    } else return;
    event.preventDefault();
  }

  return (
    <div class="console">
      <div ref={box} class="console-text" role="log" aria-label="Shell output" tabIndex={0}>
        <p class="muted prose">
          Tab completes, and Escape clears the line. Try{" "}
          {[...new Set(examples)].map((example) => (
            <button key={example} type="button" class="node" onClick={() => run(example)}>
              {example}
            </button>
          ))}
        </p>
        {transcript.map(({ kind, text }, index) => (
          <p key={index} class={kind}>
            {kind === "command" ? `$ ${text}` : text}
          </p>
        ))}
      </div>
      {choices.value.length > 0 && <p class="choices muted">{choices.value.join("  ")}</p>}
      <form
        class="prompt"
        onSubmit={(event) => {
          event.preventDefault();
          run(line.value);
        }}
      >
        <span>{cwd} $</span>
        <input
          type="text"
          aria-label="Shell command"
          placeholder="Type a command, such as help"
          spellcheck={false}
          autocapitalize="off"
          autocomplete="off"
          value={line.value}
          onInput={(event) => (line.value = event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </form>
    </div>
  );
}
