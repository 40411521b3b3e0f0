import { concatBytes, encodeTags, parseHexBytes } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { InputError } from "@plugbus/text-input";
import { encodable } from "../yaml/field-schemas.js";
import { lineRules } from "./pnpdump-lines.js";

const CARD_HEADING = /^Card \d+: \(serial identifier((?: [\da-f]{2}){9})\)/i;

/** A comment's text, without mail quoting and with the blanks that forums may have changed. */
interface Line {
  readonly text: string;
  readonly number: number;
}

interface Listing {
  readonly heading: Line;
  readonly identifier: Uint8Array;
  readonly lines: Line[];
}

export function isPnpdumpText(text: string): boolean {
  return /serial\sidentifier|\(CONFIGURE\s|Logical\sdevice\sid\s/i.test(text);
}

function commentText(line: string): string {
  const text = line
    .replace(/^[\s>#]+/, "")
    .replaceAll("\u00a0", " ")
    .trimEnd();
  const nameStart = text.includes("-->") ? text.indexOf("-->") : text.length;
  return text.slice(0, nameStart).replace(/\s+/g, " ") + text.slice(nameStart);
}

function splitCards(text: string): Listing[] {
  const listings: Listing[] = [];
  for (const [index, written] of text.split("\n").entries()) {
    const line = { text: commentText(written), number: index + 1 };
    const identifier = parseHexBytes(CARD_HEADING.exec(line.text)?.[1] ?? "none")?.reverse();
    if (identifier) listings.push({ heading: line, identifier, lines: [] });
    else if (line.text !== "") listings.at(-1)?.lines.push(line);
  }
  return listings;
}

/** pnpdump lists a mask's IRQ 2 as 9, after a warning. Whether 9 was there too is lost. */
function withIrq2(tag: Tag): Tag {
  if (tag.type !== "irq") return tag;
  return { ...tag, lines: [2, ...tag.lines.filter((line) => line !== 9 && line !== 2)] };
}

function rebuild(
  { heading, identifier, lines }: Listing,
  rules: ReturnType<typeof lineRules>,
  file: string,
): Uint8Array {
  const refuse = (line: Line, message: string): never => {
    throw new InputError({ file, line: line.number, message: `pnpdump listing: ${message}` });
  };
  const found: { tag: Tag; line: Line }[] = [];
  let warnedOfIrq2 = false;
  for (const line of lines) {
    if (/^End tag/i.test(line.text)) break;
    if (/IRQ 2 invalid/i.test(line.text)) warnedOfIrq2 = true;
    const [pattern, apply] = rules.find(([candidate]) => candidate.test(line.text)) ?? [];
    if (!pattern || !apply) continue;
    const last = found.at(-1);
    const effect =
      apply(pattern.exec(line.text)?.[1] ?? "", last?.tag) ??
      refuse(line, "this line is garbled, or the lines that belong before it were cut out");
    if ("add" in effect) {
      found.push({ tag: warnedOfIrq2 ? withIrq2(effect.add) : effect.add, line });
      warnedOfIrq2 = false;
    } else if (last) last.tag = effect.amend;
  }
  for (const { tag, line } of found) {
    if (Object.values(tag).some(Number.isNaN)) refuse(line, "lines of this range were cut out");
    const reading = encodable(tag);
    if ("problem" in reading) refuse(line, reading.problem);
  }
  if (!found.some(({ tag }) => "size" in tag || "lines" in tag || "channels" in tag)) {
    refuse(heading, "the comments that state this card's resources were cut out");
  }
  return concatBytes([identifier, encodeTags(found.map(({ tag }) => tag))]);
}

/**
 * For each card in pnpdump's output, a function that rebuilds it from the comments. The statements
 * give only one choice each, so they are not read. One card that was cut does not spoil the others.
 */
export function readPnpdumpText(text: string, file: string): (() => Uint8Array)[] {
  const listings = splitCards(text);
  if (listings.length === 0) {
    const message = `no "Card 1: (serial identifier ...)" line; a card is rebuilt from the comments that pnpdump prints, and an isapnp.conf without them says too little`;
    throw new InputError({ file, message });
  }
  const rules = lineRules();
  return listings.map((listing) => () => rebuild(listing, rules, file));
}
