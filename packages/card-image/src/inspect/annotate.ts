import { hex, IDENTIFIER_LENGTH, printable, readCard } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { headerName } from "../headers.js";
import { romOf } from "../image.js";
import type { CardImage } from "../image.js";
import { describeTag } from "./describe.js";

/** A run of bytes with one meaning, from `offset` up to, not including, `end` in `image.bytes`. */
export interface ImageRegion {
  readonly offset: number;
  readonly end: number;
  readonly kind: "header" | "id" | "serial" | "checksum" | "tag" | "trailer";
  /** One line, with control characters escaped. */
  readonly text: string;
  /** For indenting: 0 on the card, 1 in a logical device, 2 in a dependent set. */
  readonly depth: 0 | 1 | 2;
  /** The number of the logical device that it belongs to. */
  readonly device?: number;
  readonly tag?: Tag;
}

const SERIAL_AT = 4;
const CHECKSUM_AT = 8;

/** Says what every byte is. The regions follow each other without a gap. */
export function annotateImage(image: CardImage): ImageRegion[] {
  const card = readCard(romOf(image));
  const regions: ImageRegion[] = [];
  const add = (endInRom: number, region: Omit<ImageRegion, "offset" | "end">): void => {
    const offset = regions.at(-1)?.end ?? 0;
    const end = Math.min(image.headerLength + endInRom, image.bytes.length);
    if (end > offset) regions.push({ offset, end, ...region });
  };
  add(0, { kind: "header", depth: 0, text: headerName(image) ?? "" });
  add(SERIAL_AT, { kind: "id", depth: 0, text: `card id ${printable(card.id)}` });
  add(CHECKSUM_AT, { kind: "serial", depth: 0, text: `serial number ${hex(card.serial, 8)}` });
  const checksum = `identifier checksum ${hex(card.checksum, 2)}`;
  add(IDENTIFIER_LENGTH, { kind: "checksum", depth: 0, text: checksum });

  let device = -1;
  let inSet = false;
  for (const { tag, end } of card.tags) {
    if (tag.type === "logical-device") device++;
    if (tag.type === "logical-device" || tag.type.endsWith("-dependent")) inSet = false;
    const inDevice = device >= 0 && tag.type !== "end";
    const depth = !inDevice || tag.type === "logical-device" ? 0 : inSet ? 2 : 1;
    add(end, { kind: "tag", depth, text: describeTag(tag), tag, ...(inDevice && { device }) });
    if (tag.type === "start-dependent") inSet = true;
  }
  const closed = card.tags.at(-1)?.tag.type === "end";
  const text = closed ? "after the end tag; not part of the resource data" : "not readable as tags";
  add(Infinity, { kind: "trailer", depth: 0, text });
  return regions;
}
