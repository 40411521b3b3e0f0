import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: [tags.string, tags.labelName], color: "var(--caution)" },
  { tag: tags.keyword, color: "var(--focus)" },
  { tag: [tags.number, tags.bool], color: "var(--caution)" },
  { tag: [tags.punctuation, tags.separator, tags.bracket], color: "var(--muted)" },
]);

const layout = EditorView.theme({
  "&": { height: "100%", background: "var(--surface)", color: "var(--text)" },
  "&.cm-focused": { outline: "2px solid var(--focus)", outlineOffset: "-2px" },
  ".cm-scroller": { font: "var(--small)/1.6 var(--mono)" },
  ".cm-content": { caretColor: "var(--text)", padding: "8px 0" },
  ".cm-gutters": { background: "var(--sunken)", color: "var(--muted)", border: "none" },
  ".cm-gutter-lint": { width: "1.2em" },
  ".cm-lintRange-error": {
    backgroundImage: "none",
    backgroundColor: "var(--bad-tint)",
    textDecoration: "underline wavy var(--bad)",
  },
  ".cm-lintPoint:after": { borderBottomColor: "var(--bad)" },
  // The library's own marker is an image in a data: address, which the page's policy forbids.
  ".cm-lint-marker-error": { content: "normal", color: "var(--bad)", fontWeight: "700" },
  ".cm-lint-marker-error::before": { content: '"!"' },
  ".cm-tooltip": { background: "var(--surface)", border: "1px solid var(--line-strong)" },
});

export const editorTheme: Extension = [layout, syntaxHighlighting(colours)];
