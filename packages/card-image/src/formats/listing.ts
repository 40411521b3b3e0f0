// What the readers of pnpdump's and Linux's listings share.
import { InputError } from "@plugbus/text-input";

/** A line of pasted text, without mail quoting and with plain spaces. */
export interface Line {
  readonly text: string;
  readonly number: number;
  /** How many blanks stood before the text. */
  readonly indent: number;
  readonly followsBlank: boolean;
}

/** A card's bytes as a text gives them, and what the text leaves in doubt. */
export interface RebuiltCard {
  readonly bytes: Uint8Array;
  readonly notes: readonly string[];
}

export type Refuse = (line: Pick<Line, "number">, message: string) => never;

/** No program that we read prints a longer line, but for a card's name. */
const LONGEST_JOIN = 400;
const ELISION = /^[#\s[<({*-]*(?:\.{3,}|…|snip\w*|cut|etc\.?)[\s.\]>)}*-]*$/i;
const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", nbsp: " " };

/** `form` starts each message, such as "pnpdump listing". */
export function refuser(file: string, form: string): Refuse {
  return (line, message) => {
    throw new InputError({ file, line: line.number, message: `${form}: ${message}` });
  };
}

/** The lines that are not blank. */
export function pastedLines(text: string): Line[] {
  let lastIndex = -1;
  return text.split("\n").flatMap((written, index) => {
    const unquoted = written
      .replace(/&(lt|gt|amp|nbsp);/g, (_, name: string) => ENTITIES[name] ?? "")
      .replace(/^\s*>[>\s]*/, (quote) => quote.slice(quote.lastIndexOf(">") + 1));
    const trimmed = unquoted.trim();
    if (trimmed === "") return [];
    const indent = unquoted.length - unquoted.trimStart().length;
    const followsBlank = index > lastIndex + 1;
    lastIndex = index;
    return { text: withSingleSpaces(trimmed), number: index + 1, indent, followsBlank };
  });
}

/** Forums change the blanks between words. Those in a card's name are kept as they are. */
function withSingleSpaces(text: string): string {
  const nameStart = text.search(/-->|'|\/name:|$/);
  const [head, name] = [text.slice(0, nameStart), text.slice(nameStart)];
  // In CP866 the byte of the no-break space is a letter, so only a file that uses it elsewhere means a space.
  return (
    head.replace(/\s+/g, " ") + (head.includes("\u00a0") ? name.replaceAll("\u00a0", " ") : name)
  );
}

/** Puts together again the lines that a mail program has wrapped. */
export function unwrapped(lines: readonly Line[], isWhole: (text: string) => boolean): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const last = joined.at(-1);
    const text = `${last?.text ?? ""} ${line.text}`;
    if (last && text.length < LONGEST_JOIN && !isWhole(line.text) && isWhole(text)) {
      joined[joined.length - 1] = { ...last, text };
    } else joined.push(line);
  }
  return joined;
}

/** Refuses a line such as "[snip]" or "...". */
export function refuseElision(line: Line, refuse: Refuse): void {
  if (line.text.length < 40 && ELISION.test(line.text)) refuse(line, "lines were cut out here");
}
