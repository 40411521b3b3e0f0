import { Composer, Lexer, LineCounter, Parser } from "yaml";
import type { CST, Document, YAMLError } from "yaml";
import { InputError } from "../input-error.js";
import type { InputProblem } from "../input-error.js";
import { inputLimits } from "../limits.js";

export interface ParsedYaml {
  readonly document: Document.Parsed;
  readonly problemAt: (offset: number, message: string) => InputProblem;
}

// A value takes a handful of lexemes; this stops a huge file before a tree is built for it.
const mostLexemes = inputLimits.yamlValues * 6;

function explain(error: YAMLError): string {
  if (error.code === "MULTILINE_IMPLICIT_KEY" || error.message.startsWith("Implicit map keys")) {
    return 'expected "key: value" here; is the colon missing, or the space after it?';
  }
  if (error.message.startsWith("Sequence item without")) {
    return "this line does not line up with the list above; check its indentation";
  }
  switch (error.code) {
    case "TAB_AS_INDENT":
      return "YAML does not allow tabs for indentation; use spaces";
    case "BLOCK_AS_IMPLICIT_KEY":
      return 'a key cannot start here; check the indentation, and put quotes round text that holds ": "';
    case "BAD_DQ_ESCAPE":
      return "a backslash inside double quotes starts an escape; use single quotes for a Windows path";
    default:
      return error.message.slice(0, 200);
  }
}

/** Text copied from a web page has no-break spaces where YAML needs plain ones. */
function withPlainSpaces(text: string): string {
  if (!text.includes("\u00a0")) return text;
  return text.replace(/^[ \u00a0-]+|[:,][ \u00a0]+/gm, (gap) => gap.replaceAll("\u00a0", " "));
}

/** Where JSON has a `//` or `/*` comment, which YAML would read as part of a key or value. */
function jsonCommentAt(text: string): number | undefined {
  if (!/^\s*(?:\/[/*]|\{\s*(?:"|\/[/*]))/.test(text)) return undefined;
  const tokens = /"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#.*|(?<![^\s,[\]{}"\d])\/(?:\*|\/(?![\w.-]+\/))/g;
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (token.startsWith("/")) return index;
  }
  return undefined;
}

/** Parses one YAML document within the limits, or throws for its first syntax error. */
export function parseSyntax(text: string, file: string): ParsedYaml {
  const lines = new LineCounter();
  lines.addNewLine(0);
  const problemAt = (offset: number, message: string): InputProblem => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col, message };
  };
  const refuse = (offset: number, message: string): never => {
    throw new InputError(problemAt(offset, message));
  };

  if (text.includes("\0")) {
    throw new InputError({ file, message: "this is a binary file, not YAML or JSON text" });
  }

  const fence = text.search(/^```/m);
  if (fence >= 0) {
    const line = text.slice(0, fence).split("\n").length;
    throw new InputError({ file, line, message: "``` is Markdown, not YAML; remove these lines" });
  }

  const comment = jsonCommentAt(text);
  if (comment !== undefined) {
    const before = text.slice(0, comment).split("\n");
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    const message =
      "this is a comment, and JSON has none; remove it, or use YAML, where comments start with #";
    throw new InputError({ file, line, column, message });
  }

  // The parser is fed by hand because composing recurses: depth must be refused before that.
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  let lexemes = 0;
  for (const lexeme of new Lexer().lex(withPlainSpaces(text))) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > inputLimits.yamlDepth + 2) {
      refuse(parser.offset, `nested deeper than the limit of ${inputLimits.yamlDepth} levels`);
    }
    if (++lexemes > mostLexemes)
      refuse(parser.offset, `more than the limit of ${inputLimits.yamlValues} values`);
  }
  tokens.push(...parser.end());

  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  const [document, second] = composer.compose(tokens, true, text.length);
  if (!document) return refuse(0, "no YAML document");
  const [first] = document.errors;
  if (first) {
    // A tab makes the lines around it misparse, so it is the cause whatever is reported first.
    const cause = document.errors.find(({ code }) => code === "TAB_AS_INDENT") ?? first;
    refuse(cause.pos[0], explain(cause));
  }
  if (second?.contents && second.contents.range[0] < second.contents.range[1]) {
    refuse(second.range[0], "a second YAML document starts here; a file holds one");
  }
  return { document, problemAt };
}
