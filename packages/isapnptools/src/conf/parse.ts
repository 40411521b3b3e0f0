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
      return { ...scanner.echoed(keyword, false), type: "ignore-crc" };
    case "WAITFORKEY":
      return { ...scanner.echoed(keyword, false), type: "wait-for-key" };
    case "VERIFYLD": {
      const answer = optionalWord(scanner, /[yn]\b/iy, "Y or N");
      return { ...scanner.echoed(keyword, answer !== ""), type: "verify-ld", on: answer !== "N" };
    }
    case "ISOLATE": {
      const how = optionalWord(scanner, /preserve|clear/iy, "PRESERVE or CLEAR");
      return { ...scanner.echoed(keyword, how !== ""), type: "isolate", clear: how === "CLEAR" };
    }
    case "VERBOSITY": {
      const value = scanner.number();
      return { ...scanner.echoed(keyword), type: "verbosity", value };
    }
    case "READPORT": {
      const value = scanner.number(doubtAboutPort);
      return { ...scanner.echoed(keyword), type: "read-port", value };
    }
    case "IDENTIFY": {
      const csn = scanner.optional(/\*/y)
        ? "all"
        : scanner.number(undefined, "* or a card number after IDENTIFY");
      return { ...scanner.echoed(keyword), type: "identify", csn };
    }
    case "IDENTIFY-FORMAT": {
      const template = scanner.string({ escapedQuotes: true });
      return { ...scanner.echoed(keyword), type: "identify-format", template };
    }
    case "CONFLICT":
      scanner.echo(keyword.written);
      return scanner.groups(() => parseConflict(scanner));
    case "CSN": {
      const csn = scanner.number();
      const request = scanner.echoed(keyword);
      return { ...request, type: "csn", csn, devices: scanner.groups(() => parseDevice(scanner)) };
    }
    case "CONFIGURE": {
      const card = readSelector(scanner.argument(SELECTOR, "a card such as CTL0024/195690"));
      const request = scanner.echoed(keyword);
      const devices = scanner.groups(() => parseDevice(scanner));
      return { ...request, type: "configure", card, devices };
    }
  }
}

function parseConflict(scanner: Scanner): Statement {
  const keyword = scanner.keyword(["IO", "IRQ", "DMA", "MEM"]);
  const fatal = scanner.argument(/fatal|warning/iy, "FATAL or WARNING").toUpperCase() === "FATAL";
  return {
    ...scanner.echoed(keyword),
    type: "conflict",
    kind: CONFLICT_KINDS[keyword.name],
    fatal,
  };
}

/** In upper case, or empty if the clause ends here. */
function optionalWord(scanner: Scanner, pattern: RegExp, expected: string): string {
  return scanner.sees(")") ? "" : scanner.argument(pattern, `${expected} or ")"`).toUpperCase();
}
