import { concatBytes, encodeIdentifier, encodeTags, type Tag } from "@plugbus/pnp-format";
import type { PnpModel } from "../model.js";

const PNP_VERSION_1_0 = 0x10;

/** What a card of this model serves: its identifier, then its tags. */
export function romOfModel({ id, title, devices }: PnpModel, serial: number): Uint8Array {
  const tags = encodeTags([
    { type: "version", pnp: PNP_VERSION_1_0, vendor: 0 },
    { type: "name", text: title },
    ...devices.flatMap(({ ids: [own, ...compatible], title: text, resources }): Tag[] => [
      { type: "logical-device", id: own, flags: 0 },
      ...compatible.map((other): Tag => ({ type: "compatible-id", id: other })),
      { type: "name", text },
      ...resources,
    ]),
  ]);
  return concatBytes([encodeIdentifier(id, serial), tags]);
}
