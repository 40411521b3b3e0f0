import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { Annotation, type Extension, type Text } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import type { InputProblem } from "@plugbus/text-input";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { commonEnds } from "../editing/splice.js";
import { editorTheme } from "./editor-theme.js";
import { Icon } from "./icon.js";

export interface EditorProblem extends InputProblem {
  /** How many characters to mark. Left out, the mark runs to the end of the line. */
  readonly length?: number | undefined;
}

interface CodeEditorProps {
  readonly label: string;
  readonly text: string;
  readonly problems: readonly EditorProblem[];
  /** Highlighting, completion and so on. The default is YAML. */
  readonly language?: Extension;
  /** Without this, undo is left to the page. */
  readonly ownsHistory?: boolean;
  readonly onInput: (text: string) => void;
}

const fromOutside = Annotation.define<boolean>();

function diagnosticOf(document: Text, problem: EditorProblem): Diagnostic {
  const { column = 1, length = Infinity, message } = problem;
  const line = document.line(Math.min(problem.line ?? 1, document.lines));
  const from = Math.min(line.from + column - 1, line.to);
  return { from, to: Math.min(from + length, line.to), severity: "error", message };
}

/** An editor, with its problems marked at their lines and listed below it. */
export function CodeEditor(props: CodeEditorProps): JSX.Element {
  const { label, text, problems } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const onInput = useRef(props.onInput);
  onInput.current = props.onInput;

  useLayoutEffect(() => {
    if (!host.current) return;
    const view = new EditorView({
      doc: text,
      // In a shadow root the editor needs no <style> element, which the page's policy forbids.
      parent: host.current.attachShadow({ mode: "open" }),
      extensions: [
        [
          lineNumbers(),
          lintGutter(),
          highlightSpecialChars(),
          props.language ?? yaml(),
          editorTheme,
        ],
        props.ownsHistory ? [history(), keymap.of(historyKeymap)] : [],
        keymap.of(defaultKeymap),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (!docChanged || transactions.some((one) => one.annotation(fromOutside))) return;
          onInput.current(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);

  useLayoutEffect(() => {
    const shown = editor.current?.state.doc.toString() ?? text;
    if (shown === text) return;
    const { head, tail } = commonEnds(shown, text);
    editor.current?.dispatch({
      changes: {
        from: head,
        to: shown.length - tail,
        insert: text.slice(head, text.length - tail),
      },
      selection: { anchor: head },
      scrollIntoView: true,
      annotations: fromOutside.of(true),
    });
  }, [text]);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view) return;
    const marks = problems.map((problem) => diagnosticOf(view.state.doc, problem));
    view.dispatch(setDiagnostics(view.state, marks));
  }, [problems]);

  // The list below the editor takes its room from it, which could hide the line being typed.
  useLayoutEffect(() => {
    if (editor.current?.hasFocus) editor.current.dispatch({ scrollIntoView: true });
  }, [problems.length]);

  function goTo(problem: InputProblem): void {
    const view = editor.current;
    if (!view) return;
    const anchor = diagnosticOf(view.state.doc, problem).from;
    view.dispatch({ selection: { anchor }, scrollIntoView: true });
    view.focus();
  }

  return (
    <div class="code-editor">
      <div ref={host} class="code-host" />
      {problems.length > 0 && (
        <ul class="code-problems" aria-label={`Problems in ${label}`}>
          {problems.map((problem, index) => (
            <li key={index}>
              <button type="button" onClick={() => goTo(problem)}>
                <Icon name="warning" />
                <span>
                  <b>Line {problem.line ?? 1}</b> {problem.key && `${problem.key}: `}
                  {problem.message}
                </span>
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
