// The editor's side of the language service: highlighting, completion, and types under the pointer.
import {
  autocompletion,
  closeBrackets,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { javascript } from "@codemirror/lang-javascript";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { Prec, type EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { Background } from "../../engine/background.js";
import type { Cursor, Explanation, LanguageJobs, Sources } from "./jobs.js";

export const compiler = new Background<LanguageJobs>(
  () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
);

const theme = EditorView.theme({
  ".cm-explanation": { maxWidth: "32rem", padding: "4px 8px", font: "var(--small) var(--sans)" },
  ".cm-explanation pre": { margin: 0, font: "var(--small) var(--mono)", whiteSpace: "pre-wrap" },
  ".cm-explanation p": { margin: "4px 0 0" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { font: "var(--small) var(--mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: "var(--accent)",
    color: "var(--on-accent)",
  },
});

function elementFor({ signature, documentation }: Explanation): HTMLElement {
  const box = Object.assign(document.createElement("div"), { className: "cm-explanation" });
  box.append(Object.assign(document.createElement("pre"), { textContent: signature }));
  if (documentation) {
    box.append(Object.assign(document.createElement("p"), { textContent: documentation }));
  }
  return box;
}

/** For editing one file. `sources` gives all of them as they are now, and Ctrl+Enter calls `run`. */
export function typescriptEditing(
  file: string,
  sources: () => Sources,
  run: () => void,
): Extension {
  const cursorAt = (state: EditorState, position: number): Cursor => ({
    sources: { ...sources(), [file]: state.doc.toString() },
    file,
    position,
  });

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/\.|(?<![\w$])[A-Za-z_$][\w$]*/)) return null;
    const cursor = cursorAt(context.state, context.pos);
    const entries = await compiler.run("complete", cursor);
    return {
      from: context.matchBefore(/[\w$]*/)?.from ?? context.pos,
      validFor: /^[\w$]*$/,
      options: entries.map(({ name, rank }) => ({
        label: name,
        boost: -rank,
        async info() {
          const explanation = await compiler.run("explainCompletion", { ...cursor, name });
          return explanation ? elementFor(explanation) : null;
        },
      })),
    };
  }

  return [
    javascript({ typescript: true }),
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(async ({ state }, position) => {
      const explanation = await compiler.run("explain", cursorAt(state, position));
      return explanation
        ? { pos: position, create: () => ({ dom: elementFor(explanation) }) }
        : null;
    }),
    [bracketMatching(), closeBrackets(), indentOnInput(), theme],
    Prec.high(keymap.of([{ key: "Mod-Enter", run: () => (run(), true) }])),
  ];
}
