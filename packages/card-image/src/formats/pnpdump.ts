import { concatBytes, encodeTags, identifierChecksum, parseHexBytes } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { InputError } from "@plugbus/text-input";
import type { CodePage } from "@plugbus/text-input";
import { nameTag } from "../names.js";
import { encodable } from "../yaml/field-schemas.js";
import { pastedLines, refuseElision, refuser, unwrapped } from "./listing.js";
import type { Line, RebuiltCard, Refuse } from "./listing.js";
import { checkIdentifier, checkStatements } from "./pnpdump-checks.js";
import type { ListedTag } from "./pnpdump-checks.js";
import { FACT_START, lineRules, NEEDED_DETAILS } from "./pnpdump-lines.js";
import type { Rule } from "./pnpdump-lines.js";

const CARD_HEADING = /^Card (\d+): \(serial identifier((?: [\da-f]{2}){9})\)$/i;
const STATEMENT = /^#? ?\(/;
const REBUILT =
  "rebuilt from pnpdump text, so the bytes may differ from the EEPROM's, and a whole set or resource that was deleted may go unnoticed";

interface Listing {
  readonly heading: Line;
  readonly lines: Line[];
}

export function isPnpdumpText(text: string): boolean {
  return /serial\sidentifier|\(CONFIGURE\s|Logical\sdevice\sid\s/i.test(text);
}

/** A comment loses its "#", unless it holds a statement. */
function uncommented(line: Line): Line {
  const text = line.text.replace(/^[#> ]+/, "");
  return { ...line, text: text.startsWith("(") && text !== line.text ? `#${text}` : text };
}

/** pnpdump lists a mask's IRQ 2 as 9, after a warning. Whether 9 was there too is lost. */
function withIrq2(tag: Tag): Tag {
  if (tag.type !== "irq") return tag;
  return { ...tag, lines: [2, ...tag.lines.filter((line) => line !== 9 && line !== 2)] };
}

function readTagLines(lines: readonly Line[], rules: readonly Rule[], refuse: Refuse): ListedTag[] {
  const found: ListedTag[] = [];
  let warnedOfIrq2 = false;
  let followsBlank = false;
  for (const written of lines) {
    // A blank line before a remark counts as one before the next line that is read.
    const line: Line = { ...written, followsBlank: followsBlank || written.followsBlank };
    followsBlank = false;
    const last = found.at(-1);
    if (/IRQ 2 invalid/i.test(line.text)) warnedOfIrq2 = true;
    const rule = rules.find(({ pattern }) => pattern.test(line.text));
    if (!rule) {
      refuseElision(line, refuse);
      if (STATEMENT.test(line.text)) last?.statements.push(line);
      else if (FACT_START.test(line.text))
        refuse(line, "this line is garbled, or part of it was cut out");
      else followsBlank = line.followsBlank;
      continue;
    }
    const { pattern, apply, detail = line.text } = rule;
    const effect = apply(pattern.exec(line.text)?.[1] ?? "", last?.tag);
    if (effect && "add" in effect) {
      const tag = warnedOfIrq2 ? withIrq2(effect.add) : effect.add;
      found.push({ tag, line, details: new Set(), statements: [] });
      warnedOfIrq2 = false;
    } else if (effect && last && !last.details.has(detail)) {
      last.tag = effect.amend;
      last.details.add(detail);
    } else {
      refuse(
        line,
        "this line is garbled or repeated, or the lines that belong before it were cut out",
      );
    }
  }
  return found;
}

/** The tag as the card holds it, once it is known that no line of it is missing. */
function finished(
  { tag, line, details }: ListedTag,
  codePage: CodePage | undefined,
  refuse: Refuse,
): Tag {
  const missing = NEEDED_DETAILS[tag.type]?.find((detail) => !details.has(detail));
  if (missing) refuse(line, `the line that gives the ${missing} of this resource was cut out`);
  if (tag.type === "irq" && tag.lines.length > 0 && details.size === 0) {
    refuse(line, "the line that gives the trigger of this interrupt was cut out");
  }
  const reading = tag.type === "name" ? nameTag(tag.text, codePage) : encodable(tag);
  return "value" in reading ? reading.value : refuse(line, reading.problem);
}

function rebuild(
  { heading, lines }: Listing,
  rules: readonly Rule[],
  codePage: CodePage | undefined,
  refuse: Refuse,
): RebuiltCard {
  const identifier =
    parseHexBytes(CARD_HEADING.exec(heading.text)?.[2] ?? "none")?.reverse() ??
    refuse(heading, "this line is garbled or cut short");
  const endAt = lines.findIndex(({ text }) => /^End tag\b|resource data breaks off/i.test(text));
  const end = lines[endAt];
  const body = end ? lines.slice(0, endAt) : lines;
  const found = readTagLines(body, rules, refuse);
  const tags = found.map((listed) => finished(listed, codePage, refuse));
  if (!tags.some((tag) => "size" in tag || "lines" in tag || "channels" in tag)) {
    refuse(heading, "the comments that state this card's resources were cut out");
  }
  checkStatements(found, refuse);
  if (!end)
    refuse(
      lines.at(-1) ?? heading,
      `the card's listing stops here, before its "End tag" line; the rest was cut out`,
    );
  if (!/^End tag/i.test(end.text))
    refuse(end, "pnpdump could not read all of this card; work from a dump of its EEPROM");
  checkIdentifier(heading, identifier, body, refuse);
  const hasNoVersion = body.some(({ text }) => text.startsWith("The card has no version tag"));
  if (tags[0]?.type !== "version" && !hasNoVersion)
    refuse(heading, `the "Version" line of this card was cut out`);

  const repeat = found.slice(hasNoVersion ? Infinity : 1).find(({ tag }) => tag.type === "version");
  if (repeat)
    refuse(
      repeat.line,
      "a card has one version; this line is repeated, or a card's heading was cut out",
    );

  const wasDamaged = /BAD/.test(end.text);
  const reversed = found.find(({ tag }) => "min" in tag && tag.size > 0 && tag.max < tag.min);
  if (reversed && !wasDamaged && identifierChecksum(identifier) === identifier.at(-1)) {
    refuse(
      reversed.line,
      "this range ends before it starts, on a card whose checksums were right; it was edited",
    );
  }
  const damage = `pnpdump found the card's checksum wrong (line ${end.number}), so any of its values may be damaged`;
  return {
    bytes: concatBytes([identifier, encodeTags(tags)]),
    notes: [REBUILT, ...(wasDamaged ? [damage] : [])],
  };
}

/**
 * For each card in pnpdump's output, a function that rebuilds it from the comments. The statements
 * give one choice each, and serve only as a check. One card that was cut does not spoil the others.
 */
export function readPnpdumpText(
  text: string,
  file: string,
  codePage: CodePage | undefined,
): { cards: (() => RebuiltCard)[]; checkWhole: () => void } {
  const refuse = refuser(file, "pnpdump listing");
  const rules = lineRules();
  const isWhole = (line: string): boolean =>
    CARD_HEADING.test(line) || rules.some(({ pattern }) => pattern.test(line));
  const lines = unwrapped(
    pastedLines(text)
      .map(uncommented)
      .filter((line) => line.text !== ""),
    isWhole,
  );
  const listings: Listing[] = [];
  for (const line of lines) {
    if (/^Card \d+: \(serial/i.test(line.text)) listings.push({ heading: line, lines: [] });
    else listings.at(-1)?.lines.push(line);
  }
  if (listings.length === 0) {
    const message = `no "Card 1: (serial identifier ...)" line; a card is rebuilt from the comments that pnpdump prints, and an isapnp.conf without them says too little`;
    throw new InputError({ file, line: 1, message });
  }
  const listed = new Set(listings.map(({ heading }) => /\d+/.exec(heading.text)?.[0]));
  return {
    cards: listings.map((listing) => () => rebuild(listing, rules, codePage, refuse)),
    checkWhole() {
      for (const line of lines) {
        const board = /^Board (\d+) has serial identifier(?!(?: ff){9})/.exec(line.text)?.[1];
        if (board && !listed.has(board)) refuse(line, `the listing of card ${board} was cut out`);
      }
    },
  };
}
