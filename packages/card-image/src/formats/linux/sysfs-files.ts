// Splits pasted text into the files of /sys/bus/pnp/devices that it shows.
import { pastedLines, refuseElision, unwrapped } from "../listing.js";
import type { Line, Refuse } from "../listing.js";
import { isOptionLine } from "./options.js";

/** The files of one device or card, by name. */
export interface SysfsFolder {
  /** Such as 01:01.00. Empty if the text does not say. */
  readonly name: string;
  readonly firstLine: Line;
  readonly files: Map<string, Line[]>;
}

export interface SysfsText {
  readonly folders: readonly SysfsFolder[];
  /** It has the line numbers and the end mark of the documented command, and none is missing. */
  readonly isComplete: boolean;
}

export const SET_HEADING: RegExp =
  /^Dependent: (\d+) - Priority (preferred|acceptable|functional|invalid)$/;

const FOLDER = String.raw`[\da-f]{2}:[\da-f]{2}(?:\.[\da-f]{2})?`;
const FILE = "id|options|resources|card_id|name";
const PATH = String.raw`(${FOLDER})\\?/(?:\.\./)?(${FILE})`;
const GREP_LINE = new RegExp(String.raw`^(?:\S*/)?${PATH}:(.*)`);
/** A path alone, after a prompt and `cat`, or in the heading that `head` and `tail` print. */
const HEADING = new RegExp(String.raw`(?:^|[\s/])${PATH}(?::| <==)?$`);
const CHANGE_OF_FOLDER = new RegExp(String.raw`\bcd (?:\S*/)?(${FOLDER})/?$|(${FOLDER})\]? ?[#$] `);
const CAT = new RegExp(String.raw`\bcat (?:\./)?(${FILE})$`);
const NUMBERED = new RegExp(String.raw`^(\d+):(${FOLDER}/.*|end)$`);
/** A prompt, or the heading of some other file. */
const OTHER_OUTPUT = /^(?:==|\/(?:sys|proc)\/|\S*[#$] |\[.*\][#$] )/;

export function isSysfsText(text: string): boolean {
  return new RegExp(
    String.raw`Dependent:\s\d+\s-\sPriority|(?:port|Memory)\s0x[\da-f]+-0x[\da-f]+,\salign|${FOLDER}/(?:id|options|resources)\b`,
  ).test(text);
}

/** Takes off the numbers that the documented command puts before its lines, and checks them. */
function withoutNumbers(lines: readonly Line[], refuse: Refuse): Line[] {
  const found: Line[] = [];
  for (const line of lines) {
    const [, number, text = ""] = NUMBERED.exec(line.text) ?? [];
    const last = found.at(-1);
    if (number === undefined) {
      // Between two numbered lines, anything else is the rest of a line that was wrapped.
      if (last) found[found.length - 1] = { ...last, text: `${last.text} ${line.text}` };
    } else if (Number(number) !== found.length + 1) {
      refuse(
        line,
        `this line should have the number ${found.length + 1}; lines were cut out or repeated`,
      );
    } else if (text === "end") return found;
    else found.push({ ...line, text });
  }
  return refuse(
    lines.at(-1) ?? { number: 1 },
    `the text is cut short: its last line, "end", is missing`,
  );
}

export function splitSysfsText(text: string, refuse: Refuse): SysfsText {
  // The shell escapes the colon when it completes a name.
  const pasted = pastedLines(text.replaceAll("\\:", ":"));
  const isComplete = pasted.some((line) => NUMBERED.test(line.text));
  const isWhole = (line: string): boolean => {
    const content = GREP_LINE.exec(line)?.[3]?.trim() ?? line;
    return isOptionLine(content) || SET_HEADING.test(content);
  };
  const folders = new Map<string, SysfsFolder>();
  const open = (name: string, file: string, firstLine: Line): Line[] => {
    const folder = folders.get(name) ?? { name, firstLine, files: new Map<string, Line[]>() };
    const lines = folder.files.get(file) ?? [];
    folder.files.set(file, lines);
    folders.set(name, folder);
    return lines;
  };

  let workingFolder = "";
  let current: Line[] | undefined;
  for (const line of isComplete ? withoutNumbers(pasted, refuse) : unwrapped(pasted, isWhole)) {
    const [, moved, prompted = moved] = CHANGE_OF_FOLDER.exec(line.text) ?? [];
    workingFolder = prompted ?? workingFolder;
    const [, name = workingFolder, file = CAT.exec(line.text)?.[1], content] =
      GREP_LINE.exec(line.text) ?? HEADING.exec(line.text) ?? [];
    if (file !== undefined) {
      current = open(name, file, line);
      // A file that is shown twice counts once.
      if (!content) current.length = 0;
      else current.push({ ...line, text: content.trim(), indent: content.search(/\S|$/) });
    } else if (OTHER_OUTPUT.test(line.text)) current = undefined;
    else if (current) current.push(line);
    else if (isWhole(line.text)) (current = open(workingFolder, "options", line)).push(line);
    else if (/^Dependent:|align 0x/.test(line.text))
      refuse(line, "this line is garbled or cut short");
    else if (folders.size > 0) refuseElision(line, refuse);
  }
  return { folders: [...folders.values()], isComplete };
}
