import { concatBytes, encodeIdentifier, encodeTags } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { NO_SERIAL, USUAL_PNP_VERSION } from "../../yaml/card-schema.js";
import { withoutQuirks } from "./quirks.js";

/** What Linux shows of a card. */
export interface ListedCard {
  readonly id: string;
  readonly name: Tag | undefined;
  readonly pnpVersion?: number;
  readonly vendorVersion?: number;
  readonly devices: readonly ListedDevice[];
}

export interface ListedDevice {
  readonly ids: readonly [string, ...string[]];
  readonly name?: Tag | undefined;
  /** Bits 0-15 stand for registers 0x30-0x3f. */
  readonly registers?: number;
  readonly options: readonly Tag[];
}

export const NO_END_MARK =
  "this text has no end mark or checksum, so whole lines that were cut from it may go unnoticed";

function deviceTags({ ids, name, registers = 0, options }: ListedDevice): Tag[] {
  const [id, ...compatible] = ids;
  const vendorFlags = (registers >> 8) & 0xff;
  return [
    {
      type: "logical-device",
      id,
      flags: registers & 0xff,
      ...(vendorFlags > 0 && { vendorFlags }),
    },
    ...compatible.map((other): Tag => ({ type: "compatible-id", id: other })),
    ...(name ? [name] : []),
    ...withoutQuirks(ids, options),
  ];
}

/** Linux does not show serial numbers, so a card's place in the text keeps two of one id apart. */
export function bytesOfCard(card: ListedCard, position: number): Uint8Array {
  const { id, name, pnpVersion: pnp = USUAL_PNP_VERSION, vendorVersion: vendor = 0 } = card;
  return concatBytes([
    encodeIdentifier(id, position === 0 ? NO_SERIAL : position),
    encodeTags([
      { type: "version", pnp, vendor },
      ...(name ? [name] : []),
      ...card.devices.flatMap(deviceTags),
    ]),
  ]);
}
