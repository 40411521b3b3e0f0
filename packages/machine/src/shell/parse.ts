import { KernelError } from "@plugbus/driver-core";

export interface Word {
  readonly text: string;
  /** It has an unquoted `*` or `?`. */
  readonly isPattern: boolean;
}

export interface Stage {
  readonly words: Word[];
  redirect?: Word;
}

export interface Pipeline {
  readonly stages: Stage[];
  /** It came after `&&`. */
  readonly needsSuccess: boolean;
}

type Token = Word | { readonly operator: string };

function syntaxError(cause: string): KernelError {
  return new KernelError("EINVAL", cause);
}

function* tokensOf(line: string): Generator<Token> {
  const piece =
    /(\s+)|(&&|\|\||>>|[;|<>&])|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\;|<>&]+)/sy;
  let word: Word | undefined;
  while (piece.lastIndex < line.length) {
    const column = piece.lastIndex;
    if (!word && line[column] === "#") return;
    const match = piece.exec(line);
    if (!match)
      throw syntaxError(`the ${line.charAt(column)} in column ${column + 1} is not finished`);
    // Left alone, the 2 of `2>` would become an argument.
    if (!word && /^\d+>/.test(line.slice(column)))
      throw syntaxError("a descriptor cannot be redirected; put a space before the >");
    const [, blank, operator, single, double, escaped, bare] = match;
    if (blank === undefined && operator === undefined) {
      const text = single ?? double?.replace(/\\([\\"$`])/g, "$1") ?? escaped ?? bare ?? "";
      word = {
        text: (word?.text ?? "") + text,
        isPattern: word?.isPattern === true || /[*?]/.test(bare ?? ""),
      };
      continue;
    }
    if (word) yield word;
    word = undefined;
    if (operator !== undefined) yield { operator };
  }
  if (word) yield word;
}

/** Splits a line as sh does: quotes, backslashes, comments, `>`, `|`, `;` and `&&`. */
export function parseLine(line: string): Pipeline[] {
  const pipelines: Pipeline[] = [];
  let stage: Stage = { words: [] };
  let pipeline: Pipeline = { stages: [stage], needsSuccess: false };
  const tokens = tokensOf(line);
  for (const token of tokens) {
    if ("text" in token) {
      stage.words.push(token);
      continue;
    }
    const { operator } = token;
    if (operator === ">" || operator === ">>") {
      const target = tokens.next();
      if (target.done || !("text" in target.value))
        throw syntaxError(`${operator} needs a file after it`);
      stage.redirect = target.value;
      continue;
    }
    if (![";", "&&", "|"].includes(operator))
      throw syntaxError(`${operator} is not supported; put it in quotes`);
    if (stage.words.length === 0) throw syntaxError(`${operator} needs a command before it`);
    stage = { words: [] };
    if (operator === "|") {
      pipeline.stages.push(stage);
    } else {
      pipelines.push(pipeline);
      pipeline = { stages: [stage], needsSuccess: operator === "&&" };
    }
  }
  if (stage.words.length > 0) return [...pipelines, pipeline];
  if (stage.redirect || pipeline.needsSuccess || pipeline.stages.length > 1)
    throw syntaxError("a command is missing");
  return pipelines;
}
