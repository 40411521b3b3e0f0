import { doubtAboutNumber, missingPrefixHint, readNumeral } from "../text/numbers.js";
import type { Place, Remark } from "../text/source.js";
import { excerpt, listed } from "../text/words.js";
import type { Request } from "./syntax.js";

/** The text of a file makes no sense from here on. */
export class ConfSyntaxError extends Error {
  readonly remark: Remark;
  /** What is left of the line. */
  readonly rest: string;

  constructor(remark: Remark, rest: string) {
    super(remark.message);
    this.remark = remark;
    this.rest = rest;
  }
}

export interface Keyword<Name extends string = string> extends Place {
  readonly name: Name;
  readonly written: string;
  readonly offset: number;
}

const WORD = /\w+/y;
const BLANK = /\s/;

/** Takes an isapnp.conf apart. There are no fixed tokens, as `IRQ5` needs no blank. */
export class Scanner {
  readonly warnings: Remark[] = [];
  /** What has been read since DEBUG, which the run echoes; undefined before it. */
  echoes: string[] | undefined;
  readonly #text: string;
  readonly #open: Place[] = [];
  #offset = 0;
  #line = 1;
  #lineStart = 0;
  #lastCommentLine = -1;
  #argumentOffset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Where the next token starts. */
  next(): Place {
    this.#skipBlanks();
    return { line: this.#line, column: this.#offset - this.#lineStart + 1 };
  }

  #skipBlanks(): void {
    for (;;) {
      const character = this.#text.charAt(this.#offset);
      if (character === "#") {
        this.#lastCommentLine = this.#line;
        this.#offset = this.#endOfLine();
      } else if (BLANK.test(character)) {
        this.#advance(character);
      } else {
        return;
      }
    }
  }

  atEnd(): boolean {
    return this.sees("");
  }

  sees(character: string): boolean {
    this.#skipBlanks();
    return this.#text.charAt(this.#offset) === character;
  }

  /** Reads each `( ... )` that comes next with `read`. An empty pair is allowed and means nothing. */
  groups<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    while (this.sees("(")) {
      this.#open.push(this.next());
      this.#offset++;
      if (!this.sees(")")) items.push(read());
      if (!this.sees(")")) this.fail('")"');
      this.#offset++;
      this.#open.pop();
    }
    return items;
  }

  /** Reads one of the names, in either case. Where one begins another, list the longer first. */
  keyword<Name extends string>(names: readonly Name[]): Keyword<Name> {
    const { line, column } = this.next();
    const offset = this.#offset;
    const textOf = ({ length }: string): string => this.#text.slice(offset, offset + length);
    const name = names.find((candidate) => textOf(candidate).toUpperCase() === candidate);
    if (name === undefined) return this.fail(listed(names, "or"));
    this.#offset += name.length;
    this.#argumentOffset = this.#offset;
    return { line, column, name, written: textOf(name), offset };
  }

  /** Reads the argument if a sticky pattern matches it. */
  optional(pattern: RegExp): string | undefined {
    const found = this.#peek(pattern);
    if (found === undefined) return undefined;
    this.#argumentOffset = this.#offset;
    this.#advance(found);
    return found;
  }

  argument(pattern: RegExp, expected: string): string {
    return this.optional(pattern) ?? this.fail(expected);
  }

  number(
    doubtAbout: (written: string) => string | undefined = doubtAboutNumber,
    expected = "a number",
  ): number {
    const place = this.next();
    const word = this.#peek(WORD) ?? "";
    const value = readNumeral(word);
    if (value === undefined) return this.fail(expected, missingPrefixHint(word));
    this.optional(WORD);
    const doubt = doubtAbout(word);
    if (doubt !== undefined) this.warnings.push({ ...place, message: doubt });
    return value;
  }

  /** Reads a double-quoted string, leaving its escapes as they are. */
  string({ escapedQuotes }: { readonly escapedQuotes: boolean }): string {
    if (!this.sees('"')) this.fail("a string in double quotes");
    const start = this.#offset;
    let end = start + 1;
    while (end < this.#text.length && this.#text[end] !== '"') {
      end += escapedQuotes && this.#text[end] === "\\" ? 2 : 1;
    }
    if (end >= this.#text.length) this.refuse(this.next(), "this string is never closed");
    this.#argumentOffset = start;
    this.#advance(this.#text.slice(start, end + 1));
    return this.#text.slice(start + 1, end);
  }

  /** The keyword, with the argument that was read last. `hasArgument` is false if none was. */
  request({ line, column, written }: Keyword, hasArgument = true): Request {
    const argument = hasArgument ? this.#text.slice(this.#argumentOffset, this.#offset) : "";
    return { line, column, keyword: written, argument };
  }

  /** Like `request`, and echoes the two together, as they stand in the file. */
  echoed(keyword: Keyword, hasArgument = true): Request {
    this.echo(hasArgument ? this.#text.slice(keyword.offset, this.#offset) : keyword.written);
    return this.request(keyword, hasArgument);
  }

  echo(text: string): void {
    this.echoes?.push(text);
  }

  fail(expected: string, hint?: string): never {
    const place = this.next();
    const unclosed = this.#open.at(-1);
    if (unclosed && this.atEnd()) {
      const missing = this.#open.length;
      this.refuse(unclosed, `this "(" is unclosed: the file ends with ${missing} ")" missing`);
    }
    const found = excerpt(this.#peek(WORD) ?? this.#text.charAt(this.#offset));
    const advice = hint ?? this.#likelyCause(place, found);
    return this.refuse(
      place,
      `expected ${expected}, found "${found}"${advice ? `; ${advice}` : ""}`,
    );
  }

  refuse(place: Place, message: string): never {
    const rest = excerpt(this.#text.slice(this.#offset, this.#endOfLine()));
    throw new ConfSyntaxError({ line: place.line, column: place.column, message }, rest);
  }

  #likelyCause({ line }: Place, found: string): string | undefined {
    if (found === ")" && this.#open.length === 0) return 'there is no "(" for it to close';
    const unclosed = this.#open.at(-1);
    if (found === "(" && unclosed) return `the clause on line ${unclosed.line} is cut short`;
    const startsLine = this.#text.slice(this.#lineStart, this.#offset).trim() === "";
    if (startsLine && found.startsWith(">")) {
      return 'the file is quoted as in a mail reply; take the ">" off the start of each line';
    }
    if (startsLine && this.#lastCommentLine === line - 1) {
      return "if the comment above was wrapped onto this line, put # in front of it";
    }
    const opened = this.#open[0];
    if (opened && opened.line < line && /^(CONFIGURE|CSN|WAITFORKEY)/i.test(found)) {
      return `the statement on line ${opened.line} is unclosed and needs another ")"`;
    }
    return undefined;
  }

  #peek(pattern: RegExp): string | undefined {
    this.#skipBlanks();
    pattern.lastIndex = this.#offset;
    return pattern.exec(this.#text)?.[0];
  }

  #advance(text: string): void {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      this.#line++;
      this.#lineStart = this.#offset + at + 1;
    }
    this.#offset += text.length;
  }

  #endOfLine(): number {
    const end = this.#text.indexOf("\n", this.#offset);
    return end < 0 ? this.#text.length : end;
  }
}
