// pnpdump says most things twice: in a comment, and in the statement under it. A listing that was
// cut or edited shows where the two no longer agree.
import { decodeIdentifier, identifierChecksum, irqLine, normalizePnpId } from "@plugbus/pnp-format";
import type { ResourceKind, Tag } from "@plugbus/pnp-format";
import { isWavetable } from "./linux/quirks.js";
import type { Line, Refuse } from "./listing.js";

/** A tag, with the line that started it and the details that later lines gave it. */
export interface ListedTag {
  tag: Tag;
  readonly line: Line;
  readonly details: Set<string>;
  /** The statements between it and the next tag. Those that are commented out start with "#". */
  readonly statements: Line[];
}

const KINDS: Partial<Record<Tag["type"], ResourceKind>> = {
  io: "io",
  "fixed-io": "io",
  irq: "irq",
  dma: "dma",
  memory24: "mem",
};
const KEYWORDS: Readonly<Record<string, ResourceKind>> = {
  IO: "io",
  INT: "irq",
  DMA: "dma",
  MEM: "mem",
};
const CLAUSE = /\((IO|INT|DMA|MEM) (\d+) ?\(/gi;
const VENDOR_LINE =
  /^(?:Vendor Id )?(\S{7}),? (?:No Serial Number \(|Serial (?:Number|No) )(-?\d+)\)?,? \[?checksum (?:0x)?([\da-f]{2})/i;

type Counts = Record<ResourceKind, number>;

/** The line under the heading repeats the identifier, and without it the checksum must vouch. */
export function checkIdentifier(
  heading: Line,
  identifier: Uint8Array,
  lines: readonly Line[],
  refuse: Refuse,
): void {
  const { id, serial, checksum } = decodeIdentifier(identifier);
  const line = lines.find(({ text }) => VENDOR_LINE.test(text));
  const [, statedId = "", statedSerial = "", statedChecksum = ""] =
    VENDOR_LINE.exec(line?.text ?? "") ?? [];
  if (!line) {
    if (checksum !== identifierChecksum(identifier)) {
      refuse(heading, "the checksum of this identifier is wrong; the line was edited or garbled");
    }
  } else if (
    normalizePnpId(statedId)?.toUpperCase() !== id.toUpperCase() ||
    Number(BigInt.asUintN(32, BigInt(statedSerial))) !== serial ||
    parseInt(statedChecksum, 16) !== checksum
  ) {
    refuse(
      line,
      `this disagrees with the serial identifier on line ${heading.number}; one of them was edited`,
    );
  }
}

function lowestValue(tag: Tag): number | undefined {
  if (tag.type === "irq") return Math.min(...tag.lines.map(irqLine));
  if (tag.type === "dma") return tag.channels[0];
  return "min" in tag ? tag.min : "start" in tag ? tag.start : undefined;
}

/** A statement that is still commented out is as pnpdump wrote it: it gives the lowest value. */
function checkValues({ tag, line }: ListedTag, statement: Line, refuse: Refuse): void {
  const stated = (pattern: RegExp): number => Number(pattern.exec(statement.text)?.[1]);
  const pairs = [
    [stated(/\((?:BASE|IRQ|CHANNEL) (\w+)/i), lowestValue(tag)],
    [stated(/\(SIZE (\w+)/i), "size" in tag ? tag.size : undefined],
  ];
  if (
    pairs.some(
      ([value, listed]) => !Number.isNaN(value) && listed !== undefined && value !== listed,
    )
  ) {
    refuse(
      statement,
      `this disagrees with the comment on line ${line.number}; one of them was edited`,
    );
  }
}

/** Each clause names a register, and the comments so far must have stated a resource for it. */
function checkClauses(device: readonly ListedTag[], id: string, refuse: Refuse): void {
  let counts: Counts = { io: 0, irq: 0, dma: 0, mem: 0 };
  let beforeSets: Counts | undefined;
  let most = { ...counts };
  let afterSets = false;
  let hasEmptyIrq = false;
  for (const listed of device) {
    const { tag } = listed;
    if (tag.type === "start-dependent") counts = { ...(beforeSets ??= counts) };
    afterSets ||= tag.type === "end-dependent";
    hasEmptyIrq ||= tag.type === "irq" && tag.lines.length === 0;
    let awaited = KINDS[tag.type];
    if (awaited) {
      counts[awaited]++;
      most = {
        ...most,
        [awaited]: afterSets ? most[awaited] + 1 : Math.max(most[awaited], counts[awaited]),
      };
    }
    for (const statement of listed.statements) {
      const isComment = statement.text.startsWith("#");
      for (const [, keyword = "", written = ""] of statement.text.matchAll(CLAUSE)) {
        const [kind = "io", index] = [KEYWORDS[keyword.toUpperCase()], Number(written)];
        // A chosen setting after the sets counts on from the chosen set, not from the last.
        const countsOn = afterSets && !isComment;
        const isOwn = kind === awaited;
        const isAdded = !isOwn && kind === "io" && index < 3 && counts.io > 0 && isWavetable(id);
        if (index >= (countsOn ? most : counts)[kind] && !isAdded) {
          refuse(statement, `the comments that state what ${keyword} ${index} can be were cut out`);
        }
        if (!isOwn) continue;
        awaited = undefined;
        if (index < counts[kind] - 1 && !countsOn && !(kind === "irq" && hasEmptyIrq)) {
          refuse(
            statement,
            `${keyword} ${counts[kind] - 1} should come here; a "Start dependent functions" line was cut out, or lines were repeated`,
          );
        }
        if (isComment) checkValues(listed, statement, refuse);
      }
    }
  }
}

/** Some cards leave a set empty, or never end their sets. pnpdump's blank lines tell those from cuts. */
function checkSets(device: readonly ListedTag[], refuse: Refuse): void {
  let openedAt: number | undefined;
  for (const [at, { tag, line }] of device.entries()) {
    if (tag.type === "start-dependent") {
      if (openedAt === at - 1 && !line.followsBlank)
        refuse(line, "this line is repeated, or the set before it was cut out");
      openedAt = at;
    } else if (tag.type === "end-dependent") {
      if (openedAt === undefined) refuse(line, "the dependent sets that end here were cut out");
      openedAt = undefined;
    }
  }
  const [, ...inOpenSet] = device
    .slice(openedAt ?? Infinity)
    .flatMap(({ line, statements }) => [line, ...statements]);
  const afterGap = inOpenSet.find(({ followsBlank }) => followsBlank);
  if (afterGap) refuse(afterGap, `the "End dependent functions" line before this was cut out`);
}

/** NAME repeats the latest string. Only letters and digits count, as it escapes other characters. */
function checkNames(found: readonly ListedTag[], refuse: Refuse): void {
  const essence = (text: string): string => text.replace(/\\+x[\da-f]{2}|[^a-z\d]/gi, "");
  let name = "";
  for (const { tag, statements } of found) {
    if (tag.type === "unicode-name") return;
    if (tag.type === "name") name = tag.text;
    for (const statement of statements) {
      const stated = /\(NAME "\S{7}\/-?\d+\[\d+\]\{(.*)\}"/.exec(statement.text)?.[1];
      if (stated !== undefined && essence(stated) !== essence(name)) {
        refuse(statement, `the "ANSI string" comment with this name was cut out or edited`);
      }
    }
  }
}

export function checkStatements(found: readonly ListedTag[], refuse: Refuse): void {
  const devices: ListedTag[][] = [];
  for (const listed of found) {
    if (listed.tag.type === "logical-device") devices.push([]);
    devices.at(-1)?.push(listed);
    if (devices.length === 0 && (KINDS[listed.tag.type] || listed.tag.type === "compatible-id")) {
      refuse(listed.line, `the "Logical device id" line that belongs before this was cut out`);
    }
    for (const statement of listed.statements) {
      const written = /\(LD (\d+)/i.exec(statement.text)?.[1];
      const expected = devices.length - 1;
      if (written === undefined || Number(written) === expected) continue;
      refuse(
        statement,
        Number(written) > expected
          ? `logical device ${written} comes where ${Math.max(expected, 0)} should, counting the comments; a device or its "Logical device id" line was cut out`
          : `logical device ${expected} should come here; lines were repeated, moved or cut out`,
      );
    }
  }
  for (const device of devices) {
    const tag = device[0]?.tag;
    checkClauses(device, tag?.type === "logical-device" ? tag.id : "", refuse);
    checkSets(device, refuse);
  }
  checkNames(found, refuse);
}
