import {
  descriptorOfTag,
  hex,
  IDENTIFIER_LENGTH,
  IsaPnpRegister,
  readCard,
} from "@plugbus/pnp-format";
import type { Card, FaultCode, LogicalDevice, ResourceKind, Tag } from "@plugbus/pnp-format";
import { COUNT_AT, countedEnd, wrongHeaderChecksums } from "../headers.js";
import { romOf } from "../image.js";
import type { CardImage } from "../image.js";

export type FindingCode =
  | FaultCode
  | "blank"
  | "header-count"
  | "header-checksum"
  | "mixed-memory"
  | "empty-range"
  | "range-overflow"
  | "too-many-descriptors"
  | "set-structure"
  | "reserved-value"
  | "no-version";

export interface Finding {
  readonly code: FindingCode;
  /** A warning is for what breaks the specification but is found on cards that work. */
  readonly severity: "damage" | "warning";
  /** In `image.bytes`, so it counts the vendor header. */
  readonly offset: number;
  readonly message: string;
}

type Remark = Omit<Finding, "offset">;

const damage = (code: FindingCode, message: string): Remark => ({
  code,
  severity: "damage",
  message,
});
const warning = (code: FindingCode, message: string): Remark => ({
  code,
  severity: "warning",
  message,
});

const REGISTERS: Readonly<Record<ResourceKind, readonly number[]>> = {
  io: IsaPnpRegister.io,
  mem: IsaPnpRegister.memory24,
  irq: IsaPnpRegister.irq,
  dma: IsaPnpRegister.dma,
};

function rangeRemark(tag: Tag): Remark | undefined {
  const descriptor = descriptorOfTag(tag);
  if (descriptor?.kind !== "io" && descriptor?.kind !== "mem") return undefined;
  const { kind, min, max, size } = descriptor;
  if (size === 0) return undefined;
  if (max < min) {
    return damage("empty-range", `${kind} maximum ${hex(max)} is below its minimum ${hex(min)}`);
  }
  if (min + size <= 2 ** (kind === "io" ? 16 : descriptor.addressBits)) return undefined;
  return damage("range-overflow", `${kind} range at ${hex(min)} runs past the last address`);
}

function oddValue(tag: Tag): string | undefined {
  switch (tag.type) {
    case "irq":
      if ((tag.flags ?? 0) > 0x0f) return "reserved bits are set in an IRQ's trigger types";
      return tag.lines.includes(2) ? "IRQ 2 is offered; on an AT that line is IRQ 9" : undefined;
    case "dma":
      return tag.flags & 0x80 || (tag.flags & 0x03) === 0x03
        ? `DMA flags ${hex(tag.flags, 2)} have a reserved value`
        : undefined;
    case "io":
      return tag.flags > 1 ? `I/O flags ${hex(tag.flags, 2)} have reserved bits set` : undefined;
    case "fixed-io":
      return tag.start > 0x3ff
        ? `fixed I/O base ${hex(tag.start)} needs more than 10 bits`
        : undefined;
    case "name":
      return /(?!\0)\p{Cc}/u.test(tag.text) ? "a name holds control characters" : undefined;
    default:
      return undefined;
  }
}

function tagFindings({ tags }: Card): Finding[] {
  return tags.flatMap(({ tag, offset }) => {
    const odd = oddValue(tag);
    const remark = rangeRemark(tag) ?? (odd && warning("reserved-value", odd));
    return remark ? [{ ...remark, offset }] : [];
  });
}

function setFindings({ tags }: LogicalDevice): Finding[] {
  const findings: Finding[] = [];
  const note = (offset: number, message: string): void => {
    findings.push({ ...warning("set-structure", message), offset });
  };
  let openedAt: number | undefined;
  let groups = 0;
  for (const { tag, offset } of tags) {
    if (tag.type === "start-dependent" && openedAt === undefined) {
      openedAt = offset;
      if (++groups > 1) note(offset, "a second group of dependent sets in one device");
    } else if (tag.type === "end-dependent") {
      if (openedAt === undefined) note(offset, "an end of dependent sets where none are open");
      openedAt = undefined;
    }
  }
  if (openedAt !== undefined) note(openedAt, "these dependent sets are never closed");
  return findings;
}

function registerFindings({ options, tags }: LogicalDevice, number: number): Finding[] {
  return Object.entries(REGISTERS).flatMap(([kind, registers]) => {
    const counts = new Map<number | null, number>();
    for (const { descriptor, set } of options.entries) {
      if (descriptor.kind === kind) counts.set(set, (counts.get(set) ?? 0) + 1);
    }
    const always = counts.get(null) ?? 0;
    counts.delete(null);
    const most = always + Math.max(0, ...counts.values());
    if (most <= registers.length) return [];
    const message = `logical device ${number} has ${most} ${kind} descriptors at once, and there are registers for ${registers.length}`;
    return [{ ...damage("too-many-descriptors", message), offset: tags[0]?.offset ?? 0 }];
  });
}

function memoryFindings({ tags }: Card): Finding[] {
  const ranges = tags.filter(({ tag }) => descriptorOfTag(tag)?.kind === "mem");
  const isShort = ({ tag }: Card["tags"][number]): boolean => tag.type === "memory24";
  const other = ranges.find((range) => isShort(range) !== isShort(ranges[0] ?? range));
  if (!other) return [];
  const message =
    "the card has both 24-bit and 32-bit memory tags, and may have only one kind; in card YAML, give every mem bits: 32";
  return [{ ...warning("mixed-memory", message), offset: other.offset }];
}

function headerChecksumFindings(image: CardImage): Finding[] {
  return wrongHeaderChecksums(image).map(({ offset, right }) => {
    const message = `a checksum in the vendor header is ${hex(image.bytes[offset] ?? 0, 2)}, but the bytes that it covers give ${hex(right, 2)}`;
    return { ...damage("header-checksum", message), offset };
  });
}

function formatFindings(card: Card, rom: Uint8Array): Finding[] {
  const findings = card.faults.map((fault): Finding => {
    if (fault.code !== "data-checksum" || rom[fault.offset] !== 0) {
      return { ...fault, severity: "damage" };
    }
    const message = `${fault.message}; 0 means "not checked", but Linux and pnpdump complain of it`;
    return { ...fault, severity: "warning", message };
  });
  if (card.tags.length > 0 && card.tags[0]?.tag.type !== "version") {
    const remark = warning("no-version", "the first tag is not the version tag");
    findings.push({ ...remark, offset: IDENTIFIER_LENGTH });
  }
  return findings;
}

function headerFindings(image: CardImage, card: Card): Finding[] {
  const counted = countedEnd(image);
  const tagsEnd = image.headerLength + card.end;
  if (counted === undefined || (counted >= tagsEnd && counted <= image.bytes.length)) return [];
  const remark =
    counted < tagsEnd
      ? damage(
          "header-count",
          `the header counts bytes up to offset ${counted}, but the tags run to ${tagsEnd}`,
        )
      : warning(
          "header-count",
          `the header counts bytes up to offset ${counted}, past the end of the image; firmware may be missing`,
        );
  return [{ ...remark, offset: COUNT_AT }];
}

/** Everything that is wrong with an image, in the order of its bytes. A vendor header is no fault. */
export function checkImage(image: CardImage): Finding[] {
  const [first = 0] = image.bytes;
  if (image.bytes.every((byte) => byte === first)) {
    const message = `every byte is ${hex(first, 2)}: the EEPROM is blank, or the programmer did not reach it`;
    return [{ ...damage("blank", message), offset: 0 }];
  }
  const rom = romOf(image);
  const card = readCard(rom);
  const inRom = [
    ...formatFindings(card, rom),
    ...tagFindings(card),
    ...memoryFindings(card),
    ...card.devices.flatMap(setFindings),
    ...card.devices.flatMap(registerFindings),
  ];
  return [
    ...headerFindings(image, card),
    ...headerChecksumFindings(image),
    ...inRom.map((finding) => ({ ...finding, offset: finding.offset + image.headerLength })),
  ].sort((a, b) => a.offset - b.offset);
}

export function isDamaged(findings: readonly Finding[]): boolean {
  return findings.some(({ severity }) => severity === "damage");
}
