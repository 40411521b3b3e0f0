import type { OpenHost } from "@plugbus/hosts";
import {
  IsaPnpWire,
  numberCards,
  readIdentifier,
  readPortCandidates,
  resourceDataReader,
} from "@plugbus/isapnp-protocol";
import type { NumberedCard } from "@plugbus/isapnp-protocol";
import {
  concatBytes,
  contains,
  hex,
  identifierChecksum,
  pullTags,
  readTags,
} from "@plugbus/pnp-format";

/** A damaged length must not start minutes of reading. No card has a larger EEPROM. */
const LONGEST_DATA = 4096;
/** The size of the usual EEPROM. */
const USUAL_IMAGE = 512;

/** The identifier that won isolation, and then the card's resource data up to its end tag. */
function readImage(wire: IsaPnpWire, { csn, identifier }: NumberedCard): Uint8Array {
  const head = readIdentifier(wire, csn) ?? identifier;
  // Most cards send their identifier again before their tags, and a few do not.
  const isIdentifier = head[0] === identifier[0] || identifierChecksum(head) === head.at(-1);
  const unread = isIdentifier ? [] : [...head];
  const reader = resourceDataReader(wire);
  const next = (needed: number): number => unread.shift() ?? reader(needed) ?? 0xff;
  const tags = pullTags(next, LONGEST_DATA);
  // If the tags break off, `rom repair` needs what lies beyond the damage.
  const length = readTags(tags).closed ? 0 : USUAL_IMAGE - identifier.length - tags.length;
  const rest = Array.from({ length }, (_, index) => next(length - index));
  return concatBytes([identifier, tags, rest]);
}

/** Reads every ISA PnP card. The cards are numbered anew, and keep their settings. */
export function readPnpCards(host: OpenHost): Uint8Array[] {
  const isFree = (start: number): boolean =>
    !host.reserved.some((held) => contains(held, { kind: "io", start, size: 1 }));
  const ports = readPortCandidates().filter(isFree);
  const disturbedPorts: string[] = [];
  for (const port of ports) {
    const wire = new IsaPnpWire(host, port);
    wire.withKey(() => wire.reset({ devices: false }));
    const images = wire.withKey(() => {
      const { cards, disturbed } = numberCards(wire);
      if (disturbed) disturbedPorts.push(hex(port));
      return disturbed ? [] : cards.map((card) => readImage(wire, card));
    });
    if (images.length > 0) return images;
  }
  if (disturbedPorts.length < ports.length) return [];
  const tried = disturbedPorts.join(", ");
  throw new Error(`no card can be heard: something else answers at every read port (${tried})`);
}
