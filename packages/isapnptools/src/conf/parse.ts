import { LIMITS } from "../limits.js";
import { doubtAboutPort } from "../text/numbers.js";
import { plainText } from "../text/source.js";
import type { Remark } from "../text/source.js";
import { parseDevice } from "./parse-device.js";
import { ConfSyntaxError, Scanner } from "./scanner.js";
import type { Keyword } from "./scanner.js";
import { readSelector, SELECTOR } from "./selector.js";
import type { Statement } from "./syntax.js";

export interface ParsedConf {
  /** Empty after a syntax error, as nothing may then run. */
  readonly statements: readonly Statement[];
  readonly error: ConfSyntaxError | undefined;
  readonly warnings: readonly Remark[];
  /** What was read from DEBUG on; undefined in a file without it. */
  readonly echoes: readonly string[] | undefined;
}

const KEYWORDS = [
  "CONFIGURE",
  "CONFLICT",
  "CSN",
  "DEBUG",
  "IDENTIFY-FORMAT",
  "IDENTIFY",
  "IGNORECRC",
  "ISOLATE",
  "READPORT",
  "VERBOSITY",
  "VERIFYLD",
  "WAITFORKEY",
] as const;

const CONFLICT_KINDS = { IO: "io", IRQ: "irq", DMA: "dma", MEM: "mem" } as const;

export function parseConf(text: string): ParsedConf {
  const scanner = new Scanner(plainText(text));
  let statements: Statement[] = [];
  let error: ConfSyntaxError | undefined;
  try {
    statements = parseFile(scanner);
  } catch (thrown) {
    if (!(thrown instanceof ConfSyntaxError)) throw thrown;
    error = thrown;
  }
  return { statements, error, warnings: scanner.warnings, echoes: scanner.echoes };
}

function parseFile(scanner: Scanner): Statement[] {
  let scans = 0;
  const statements = scanner.groups(() => {
    const keyword = scanner.keyword(KEYWORDS);
    if ((keyword.name === "ISOLATE" || keyword.name === "IDENTIFY") && ++scans > LIMITS.scans) {
      const limit = `the limit of ${LIMITS.scans} ISOLATE and IDENTIFY statements`;
      scanner.refuse(keyword, `the file has more than ${limit}`);
    }
    return parseStatement(scanner, keyword);
  });
  if (!scanner.atEnd()) scanner.fail('"(" or a # comment');
  return statements.flat();
}

function parseStatement(
  scanner: Scanner,
  keyword: Keyword<(typeof KEYWORDS)[number]>,
): Statement | Statement[] {
  switch (keyword.name) {
    case "DEBUG":
      scanner.echoes ??= [];
      scanner.echo(keyword.written);
      return [];
    case "IGNORECRC":
      return { type: "ignore-crc", ...scanner.echoed(keyword, false) };
    case "WAITFORKEY":
      return { type: "wait-for-key", ...scanner.echoed(keyword, false) };
    case "VERIFYLD": {
      const answer = optionalWord(scanner, /[yn]\b/iy, "Y or N");
      return { type: "verify-ld", on: answer !== "N", ...scanner.echoed(keyword, answer !== "") };
    }
    case "ISOLATE": {
      const how = optionalWord(scanner, /preserve|clear/iy, "PRESERVE or CLEAR");
      return { type: "isolate", clear: how === "CLEAR", ...scanner.echoed(keyword, how !== "") };
    }
    case "VERBOSITY": {
      const value = scanner.number();
      return { type: "verbosity", value, ...scanner.echoed(keyword) };
    }
    case "READPORT": {
      const value = scanner.number(doubtAboutPort);
      return { type: "read-port", value, ...scanner.echoed(keyword) };
    }
    case "IDENTIFY": {
      const csn = scanner.optional(/\*/y)
        ? "all"
        : scanner.number(undefined, "* or a card number after IDENTIFY");
      return { type: "identify", csn, ...scanner.echoed(keyword) };
    }
    case "IDENTIFY-FORMAT": {
      const template = scanner.string({ escapedQuotes: true });
      return { type: "identify-format", template, ...scanner.echoed(keyword) };
    }
    case "CONFLICT":
      scanner.echo(keyword.written);
      return scanner.groups(() => parseConflict(scanner));
    case "CSN": {
      const csn = scanner.number();
      const request = scanner.echoed(keyword);
      return { type: "csn", csn, devices: scanner.groups(() => parseDevice(scanner)), ...request };
    }
    case "CONFIGURE": {
      const card = readSelector(scanner.argument(SELECTOR, "a card such as CTL0024/195690"));
      const request = scanner.echoed(keyword);
      const devices = scanner.groups(() => parseDevice(scanner));
      return { type: "configure", card, devices, ...request };
    }
  }
}

function parseConflict(scanner: Scanner): Statement {
  const keyword = scanner.keyword(["IO", "IRQ", "DMA", "MEM"]);
  const fatal = scanner.argument(/fatal|warning/iy, "FATAL or WARNING").toUpperCase() === "FATAL";
  return {
    type: "conflict",
    kind: CONFLICT_KINDS[keyword.name],
    fatal,
    ...scanner.echoed(keyword),
  };
}

/** In upper case, or empty if the clause ends here. */
function optionalWord(scanner: Scanner, pattern: RegExp, expected: string): string {
  return scanner.sees(")") ? "" : scanner.argument(pattern, `${expected} or ")"`).toUpperCase();
}
