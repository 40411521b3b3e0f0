// The id, options and resources files of Linux 2.6 and later.
import { normalizePnpId } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import type { CodePage } from "@plugbus/text-input";
import { PRIORITY_WORDS, usualDmaFlags } from "../../flag-words.js";
import { nameTag } from "../../names.js";
import { encodable } from "../../yaml/field-schemas.js";
import { refuser } from "../listing.js";
import type { Line, RebuiltCard, Refuse } from "../listing.js";
import { bytesOfCard, NO_END_MARK } from "./card.js";
import type { ListedDevice } from "./card.js";
import { isOptionLine, readOptionLine } from "./options.js";
import { SET_HEADING, splitSysfsText } from "./sysfs-files.js";
import type { SysfsFolder } from "./sysfs-files.js";

/** A device of the mainboard, which a PnP BIOS or ACPI reported. */
export interface FirmwareDevice {
  readonly ids: readonly [string, ...string[]];
  /** What it holds; empty if it is disabled. */
  readonly current: readonly Tag[];
  readonly options: readonly Tag[];
  /** What the text leaves in doubt, and what could not be carried over. */
  readonly notes: readonly string[];
}

interface Reader {
  readonly refuse: Refuse;
  readonly codePage: CodePage | undefined;
  readonly isComplete: boolean;
}

const UNKNOWN_ID = "UNK0000";
const LONGEST_PORT_RANGE = 0x80;
const HELD = /^(?:(io|mem) (0x[\da-f]+|0)-(0x[\da-f]+|0)|(irq|dma) (\d+))$/;

function readIds(
  { name, files }: SysfsFolder,
  notes: string[],
  refuse: Refuse,
): ListedDevice["ids"] {
  const lines = files.get("id") ?? [];
  const [first, ...others] = lines.flatMap((line) => normalizePnpId(line.text) ?? []);
  const [top] = lines;
  if (top && normalizePnpId(top.text) === undefined) refuse(top, "this is not a PnP id");
  if (first !== undefined) return [first, ...others];
  notes.push(
    `the text does not give the id of ${name || "the device"}, so ${UNKNOWN_ID} stands in for it`,
  );
  return [UNKNOWN_ID];
}

/** A line belongs to the set above it if it is indented further than that set's heading. */
function readOptionsFile(
  { files }: SysfsFolder,
  notes: string[],
  { refuse, isComplete }: Reader,
): Tag[] {
  const lines = files.get("options") ?? [];
  const [firstHeading, firstMember] = lines.slice(
    lines.findIndex(({ text }) => SET_HEADING.test(text)),
  );
  const isFlattened = !!firstHeading && !!firstMember && firstMember.indent <= firstHeading.indent;
  if (isFlattened) {
    notes.push(
      "the text has lost its indentation, so what follows the last set is taken as part of it",
    );
  }
  const tags: Tag[] = [];
  let heading: Line | undefined;
  let expected: number | undefined;
  const closeSet = (): void => {
    if (heading && tags.at(-1)?.type === "start-dependent" && !isComplete) {
      refuse(heading, "the resources of this set were cut out");
    }
  };
  for (const line of lines) {
    const [, written, priority = ""] = SET_HEADING.exec(line.text) ?? [];
    if (written !== undefined) {
      closeSet();
      // Kernels before 2.6.27 count from 1. Later ones count from 0, and leave out empty sets.
      const number = Number(written);
      if (!isComplete && number !== (expected ?? Math.min(number, 1))) {
        refuse(
          line,
          `set ${expected ?? 0} should come here; a set was cut out, or the line that names the next device`,
        );
      }
      if (tags.at(-1)?.type !== "start-dependent" && !heading && expected !== undefined) {
        refuse(line, "the line above stands outside the sets; was its indentation lost?");
      }
      [heading, expected] = [line, number + 1];
      tags.push({ type: "start-dependent", priority: PRIORITY_WORDS.indexOf(priority) & 3 });
      continue;
    }
    if (/^Dep\w*:?(?: |$)|- Priority/.test(line.text))
      refuse(line, "this line is garbled or cut short");
    const tag = readOptionLine(line, refuse);
    if (!tag) continue;
    if (heading && !isFlattened && line.indent <= heading.indent) {
      closeSet();
      tags.push({ type: "end-dependent" });
      heading = undefined;
    } else if (
      expected === undefined &&
      firstHeading &&
      SET_HEADING.test(firstHeading.text) &&
      line.indent > firstHeading.indent + 1
    ) {
      refuse(line, `the "Dependent" line that belongs before this one was cut out`);
    }
    tags.push(tag);
  }
  closeSet();
  return heading ? [...tags, { type: "end-dependent" }] : tags;
}

function heldTags(text: string): Tag[] {
  const [, range, first, last, single, number] = HELD.exec(text) ?? [];
  const [start, size] = [Number(first), Number(last) - Number(first) + 1];
  if (single === "irq") return [{ type: "irq", lines: [Number(number)] }];
  if (single === "dma") {
    const channels = [Number(number)];
    return [{ type: "dma", channels, flags: usualDmaFlags(channels) }];
  }
  if (range === "mem") return [{ type: "fixed-memory32", flags: 1, start, size }];
  if (range !== "io" || start + size > 0x10000) return [];
  // A tag holds at most 255 ports.
  const step = size > 0xff ? LONGEST_PORT_RANGE : size;
  return Array.from({ length: Math.ceil(size / step) }, (_, part) => {
    const min = start + part * step;
    return {
      type: "io",
      flags: 1,
      min,
      max: min,
      align: 1,
      size: Math.min(step, start + size - min),
    };
  });
}

function readFirmwareDevice(folder: SysfsFolder, reader: Reader): FirmwareDevice {
  const notes: string[] = [];
  const lines = folder.files.get("resources") ?? [];
  if (lines.length === 0) notes.push(`the text does not say what ${folder.name} holds`);
  const isActive = !lines.some(({ text }) => text === "state = disabled");
  const current = lines.flatMap(({ text }) => {
    if (!isActive || !/^(?:io|mem|irq|dma) (?!disabled)/.test(text)) return [];
    const tags = heldTags(text);
    if (tags.length > 0 && tags.every((tag) => "value" in encodable(tag))) return tags;
    notes.push(`"${text}" of ${folder.name} is left out, as no ISA device can hold it`);
    return [];
  });
  const ids = readIds(folder, notes, reader.refuse);
  return { ids, current, options: readOptionsFile(folder, notes, reader), notes };
}

function rebuildCard(
  folders: readonly SysfsFolder[],
  position: number,
  reader: Reader,
): RebuiltCard {
  const refuse: Refuse = reader.refuse;
  const notes = reader.isComplete ? [] : [NO_END_MARK];
  const listed = folders.filter(isOnCard).sort((a, b) => a.name.localeCompare(b.name));
  const devices = listed.map((folder, number): ListedDevice => {
    const { name, firstLine, files } = folder;
    if (name.includes(".") && parseInt(name.slice(-2), 16) !== number) {
      refuse(firstLine, `logical device ${number} of this card is missing from the text`);
    }
    if (!files.has("options") && !reader.isComplete) {
      refuse(
        firstLine,
        `the options file of ${name || "the device"}, which says what it can use, is missing`,
      );
    }
    return { ids: readIds(folder, notes, refuse), options: readOptionsFile(folder, notes, reader) };
  });
  const [first] = devices;
  if (!first || devices.every(({ options }) => options.length === 0)) {
    refuse(
      folders[0]?.firstLine ?? { number: 1 },
      "the lines that state this card's resources were cut out",
    );
  }
  const lineOf = (file: string): Line | undefined =>
    folders.flatMap(({ files }) => files.get(file) ?? [])[0];
  const id = normalizePnpId(lineOf("card_id")?.text ?? "");
  if (id === undefined && first.ids[0] !== UNKNOWN_ID) {
    notes.push(
      "the text does not give the card's id, so that of its first device stands in for it",
    );
  }
  const name = nameTag(lineOf("name")?.text ?? "", reader.codePage);
  const card = {
    id: id ?? first.ids[0],
    name: "value" in name && lineOf("name") ? name.value : undefined,
    devices,
  };
  return { bytes: bytesOfCard(card, position), notes };
}

/** 01:02.00 is on card 01:02. Options that come with no path are taken for a card's too. */
function isOnCard({ name }: SysfsFolder): boolean {
  return name === "" || name.includes(".");
}

/** A function that rebuilds each ISA PnP card, and one that reads the mainboard's devices. */
export function readSysfs(
  text: string,
  file: string,
  codePage: CodePage | undefined,
): { cards: (() => RebuiltCard)[]; firmware: () => FirmwareDevice[] } {
  const refuse = refuser(file, "sysfs listing");
  const { folders, isComplete } = splitSysfsText(text, refuse);
  const reader = { refuse, codePage, isComplete };
  for (const { files } of folders) {
    const stray = [...files]
      .flatMap(([name, lines]) => (name === "options" ? [] : lines))
      .find(
        (line) => SET_HEADING.test(line.text) || (isOptionLine(line.text) && !HELD.test(line.text)),
      );
    if (stray) refuse(stray, "the line that names this options file is missing");
  }
  const cardOf = ({ name }: SysfsFolder): string => name.replace(/\..*/, "");
  const cards = new Map(
    folders.filter(isOnCard).map((folder) => [cardOf(folder), new Array<SysfsFolder>()]),
  );
  for (const folder of folders) cards.get(cardOf(folder))?.push(folder);
  const others = folders.filter((folder) => !cards.has(cardOf(folder)));
  return {
    cards: [...cards.values()].map((own, position) => () => rebuildCard(own, position, reader)),
    firmware: () => others.map((folder) => readFirmwareDevice(folder, reader)),
  };
}
