// /proc/isapnp of Linux 2.4.
import { normalizePnpId } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import type { CodePage } from "@plugbus/text-input";
import { PRIORITY_WORDS } from "../../flag-words.js";
import { nameTag } from "../../names.js";
import { pastedLines, refuser, unwrapped } from "../listing.js";
import type { Line, RebuiltCard, Refuse } from "../listing.js";
import { bytesOfCard, NO_END_MARK } from "./card.js";
import type { ListedCard, ListedDevice } from "./card.js";
import { isOptionLine, readOptionLine } from "./options.js";

const CARD =
  /^Card \d+ '(.{7}):(.*)'(?:\s+PnP\s+version\s+(\w)\.(\w))?(?:\s+Product\s+version\s+(\w)\.(\w))?$/;
const DEVICE = /^Logical device (\d+) '(.{7}):(.*)'$/;
const REGISTERS = /^Supported registers (0x[\da-f]+)$/;
const COMPATIBLE = /^Compatible device (\S{7})$/;
const STATE = /^Device is (?:not )?active$/;
const SET = /^(?:Resources (\d+)|Alternate resources (\d+):(\d+))$/;
const PRIORITY = /^Priority (preferred|acceptable|functional|invalid)$/;
const WHOLE_LINES = [CARD, DEVICE, REGISTERS, COMPATIBLE, STATE, SET, PRIORITY];
const FRAGMENT =
  /^(?:Card \d|Logical device|Supported reg|Compatible dev|Resources\b|Alternate\b|Priority\b)/;

interface Reader {
  readonly refuse: Refuse;
  readonly codePage: CodePage | undefined;
}

export function isProcIsapnpText(text: string): boolean {
  return /Card\s\d+\s'.{7}:|Logical\sdevice\s\d+\s'.{7}:|Alternate\sresources\s\d+:/.test(text);
}

/** The lines before the first heading, and then each heading with the lines under it. */
function sections(lines: readonly Line[], heading: RegExp): [Line[], ...[Line, ...Line[]][]] {
  const found: ReturnType<typeof sections> = [[]];
  for (const line of lines) {
    if (heading.test(line.text)) found.push([line]);
    else found.at(-1)?.push(line);
  }
  return found;
}

/** Refuses a line of the listing that stands where none should, and passes over prose. */
function refuseStray(line: Line, refuse: Refuse): void {
  if (readOptionLine(line, refuse) || WHOLE_LINES.some((pattern) => pattern.test(line.text))) {
    refuse(line, "the lines that belong before this one were cut out");
  }
  if (FRAGMENT.test(line.text)) refuse(line, "this line is garbled or cut short");
}

function idAt(line: Line, written: string | undefined, refuse: Refuse): string {
  return normalizePnpId(written ?? "") ?? refuse(line, "the id in this line is garbled");
}

function nameAt(line: Line, written = "", { refuse, codePage }: Reader): Tag | undefined {
  if (written === "Unknown") return undefined;
  const reading = nameTag(written, codePage);
  return "value" in reading ? reading.value : refuse(line, reading.problem);
}

/** Each "Resources" heading starts a block. One without alternatives holds what is always needed. */
function readBlocks(sets: readonly [Line, ...Line[]][], refuse: Refuse): Tag[] {
  const blocks: { priority: number; tags: Tag[] }[][] = [];
  for (const [heading, priorityLine, ...lines] of sets) {
    const [, first, block = first, alternative = 0] = SET.exec(heading.text) ?? [];
    if (first !== undefined) blocks.push([]);
    if (Number(block) !== blocks.length - 1 || Number(alternative) !== blocks.at(-1)?.length) {
      refuse(
        heading,
        "this number does not follow on from the last; a set was cut out or repeated",
      );
    }
    const [, word = ""] =
      PRIORITY.exec(priorityLine?.text ?? "") ??
      refuse(heading, "the listing is cut short: this set's priority and resources are missing");
    const tags = lines.flatMap((line) => {
      const tag = readOptionLine(line, refuse);
      if (!tag) refuseStray(line, refuse);
      return tag ?? [];
    });
    if (tags.length === 0) refuse(heading, "the resources of this set were cut out");
    blocks.at(-1)?.push({ priority: PRIORITY_WORDS.indexOf(word) & 3, tags });
  }
  return blocks.flatMap((block): Tag[] => {
    if (block.length === 1 && block[0]?.priority === 0) return block[0].tags;
    const starts = block.flatMap(({ priority, tags }): Tag[] => [
      { type: "start-dependent", priority },
      ...tags,
    ]);
    return [...starts, { type: "end-dependent" }];
  });
}

function readDevice(
  [heading, ...lines]: [Line, ...Line[]],
  number: number,
  reader: Reader,
): ListedDevice {
  const refuse: Refuse = reader.refuse;
  const [, written, id, name] = DEVICE.exec(heading.text) ?? [];
  if (Number(written) !== number) {
    refuse(heading, `logical device ${number} should come here; it was cut out`);
  }
  const [details, ...sets] = sections(lines, SET);
  const ids: [string, ...string[]] = [idAt(heading, id, refuse)];
  let registers = 0;
  let states = 0;
  for (const line of details) {
    const compatible = COMPATIBLE.exec(line.text)?.[1];
    if (compatible) ids.push(idAt(line, compatible, refuse));
    else if (REGISTERS.test(line.text)) registers = Number(REGISTERS.exec(line.text)?.[1]);
    else if (!STATE.test(line.text) || ++states > 1) refuseStray(line, refuse);
  }
  const inUse = details.findLast(({ text }) => /^Active (?:port|IRQ)/.test(text));
  if (sets.length === 0 && (inUse || states === 0)) {
    refuse(
      details.at(-1) ?? heading,
      `the "Resources" lines of logical device ${number}, which say what it can use, were cut out`,
    );
  }
  return { ids, name: nameAt(heading, name, reader), registers, options: readBlocks(sets, refuse) };
}

function readListedCard([heading, ...lines]: [Line, ...Line[]], reader: Reader): ListedCard {
  const { refuse } = reader;
  const [, id, name, pnpMajor = "1", pnpMinor = "0", major = "0", minor = "0"] =
    CARD.exec(heading.text) ?? refuse(heading, "this line is garbled or cut short");
  const [before, ...listed] = sections(lines, DEVICE);
  for (const line of before) refuseStray(line, refuse);
  const devices = listed.map((device, number) => readDevice(device, number, reader));
  if (devices.every(({ options }) => options.length === 0)) {
    refuse(heading, "the lines that state this card's resources were cut out");
  }
  return {
    id: idAt(heading, id, refuse),
    name: nameAt(heading, name, reader),
    pnpVersion: parseInt(pnpMajor + pnpMinor, 16) & 0xff,
    vendorVersion: parseInt(major + minor, 16) & 0xff,
    devices,
  };
}

/** For each card, a function that rebuilds it. One card that was cut does not spoil the others. */
export function readProcIsapnp(
  text: string,
  file: string,
  codePage: CodePage | undefined,
): (() => RebuiltCard)[] {
  const refuse = refuser(file, "/proc/isapnp");
  const isWhole = (line: string): boolean =>
    isOptionLine(line) || WHOLE_LINES.some((pattern) => pattern.test(line));
  const [before, ...cards] = sections(unwrapped(pastedLines(text), isWhole), /^Card \d+ '/);
  const orphan =
    before.find((line) => isWhole(line.text)) ?? (cards.length > 0 ? undefined : { number: 1 });
  if (orphan) refuse(orphan, `the "Card" line that belongs before this was cut out`);
  return cards.map((lines, position) => () => ({
    bytes: bytesOfCard(readListedCard(lines, { refuse, codePage }), position),
    notes: [NO_END_MARK],
  }));
}
