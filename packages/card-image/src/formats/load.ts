import { IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import {
  decodeText,
  encodingOf,
  InputError,
  inputLimits,
  isCodePage,
  readYaml,
} from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";
import { headerNotes } from "../headers.js";
import { IMAGE_LIMIT } from "../image.js";
import type { CardImage } from "../image.js";
import { imageOfBytes } from "../layout.js";
import { cardSchema } from "../yaml/card-schema.js";
import { readHexDump } from "./hex-dump.js";
import { isIntelHex, readIntelHex } from "./intel-hex.js";
import { isProcIsapnpText, readProcIsapnp } from "./linux/proc-isapnp.js";
import { isSysfsText } from "./linux/sysfs-files.js";
import { readSysfs } from "./linux/sysfs.js";
import type { FirmwareDevice } from "./linux/sysfs.js";
import type { RebuiltCard } from "./listing.js";
import { isPnpdumpText, readPnpdumpText } from "./pnpdump.js";
import { mayBeCard, otherBinaryKind, otherTextKind } from "./plausible.js";
import { readSourceArrays } from "./source-array.js";

export type ImageFormat =
  "raw" | "yaml" | "intel-hex" | "hex-dump" | "array" | "pnpdump" | "proc-isapnp" | "sysfs";

export interface LoadedImage extends CardImage {
  readonly format: ImageFormat;
  /** How many cards the file holds. Only listings and source code can hold several. */
  readonly cardCount: number;
  /** What the file leaves in doubt about the card. Show these to the user. */
  readonly notes?: readonly string[];
}

export interface LoadOptions {
  /** What errors call the file. */
  readonly file: string;
  /** For text files; guessed if left out. A Cyrillic code page is also that of the card's names. */
  readonly encoding?: TextEncoding | undefined;
  /** Which card to take, from 1. A file of several is refused without it. */
  readonly card?: number | undefined;
}

interface Contents {
  readonly format: ImageFormat;
  readonly cards: readonly (() => CardImage & Pick<LoadedImage, "notes">)[];
  readonly firmware?: () => FirmwareDevice[];
  /** Throws if the file tells of cards that it no longer lists. */
  readonly checkWhole?: () => void;
}

const CARD_KEY = /^[ \t{-]*["']?(?:version|id|name|devices)["']?[ \t]*:/m;

/** A file with a version tag near its start is binary, so its encoding need not be guessed. */
function showsVersionTag(contents: Uint8Array): boolean {
  return contents.subarray(0, 64).some((byte, at) => byte === 0x0a && contents[at + 1] === 0x10);
}

/** A capture of a terminal may hold NULs and colour codes. */
function withoutTerminalCodes(text: string): string {
  return text.replaceAll("\0", "").replace(/\p{Cc}(?<!\s)\[[\d;]*[mK]/gu, "");
}

/** An image has many control bytes, where text has at most a stray one. */
function textOf(contents: Uint8Array, encoding: TextEncoding | undefined): string | undefined {
  const decoded = decodeText(contents, encoding);
  const text = withoutTerminalCodes(decoded);
  const share = (others: RegExp): number => text.replace(others, "").length / text.length;
  const leastAscii = !decoded.includes("\0") ? 0.3 : text.includes("\n") ? 0.85 : 1;
  return share(/[\P{Cc}\s]+/gu) < 0.05 && share(/[^ -~]+/g) > leastAscii ? text : undefined;
}

function imageFrom(bytes: Uint8Array, file: string): CardImage {
  if (bytes.length < IDENTIFIER_LENGTH) {
    const message = `${bytes.length} bytes are too few for a card; its identifier alone takes ${IDENTIFIER_LENGTH}`;
    throw new InputError({ file, message });
  }
  if (bytes.length > IMAGE_LIMIT) {
    const message = `${bytes.length} bytes are too many for a card; the limit is ${IMAGE_LIMIT}`;
    throw new InputError({ file, message });
  }
  return imageOfBytes(Uint8Array.from(bytes));
}

function recogniseListing(
  contents: Uint8Array,
  text: string,
  { file, encoding }: LoadOptions,
): Contents | undefined {
  // A listing in a code page holds the very bytes of the card's names, whichever page it is.
  const isBytes = isCodePage(encodingOf(contents, encoding));
  const codePage = !isBytes && isCodePage(encoding) ? encoding : undefined;
  const listing = (): string =>
    isBytes ? withoutTerminalCodes(decodeText(contents, "windows-1252")) : text;
  const rebuilt = (
    format: ImageFormat,
    found: Omit<Contents, "format" | "cards"> & { cards: (() => RebuiltCard)[] },
  ): Contents => ({
    ...found,
    format,
    cards: found.cards.map((read) => () => {
      const { bytes, notes } = read();
      return { ...imageFrom(bytes, file), notes };
    }),
  });
  const isProc = isProcIsapnpText(text);
  // A post may quote an isapnp.conf beside what Linux shows; only a whole listing comes first.
  if (
    isPnpdumpText(text) &&
    (/\(serial\sidentifier/.test(text) || !(isProc || isSysfsText(text)))
  ) {
    return rebuilt("pnpdump", readPnpdumpText(listing(), file, codePage));
  }
  if (isProc) return rebuilt("proc-isapnp", { cards: readProcIsapnp(listing(), file, codePage) });
  return isSysfsText(text) ? rebuilt("sysfs", readSysfs(listing(), file, codePage)) : undefined;
}

function recognise(contents: Uint8Array, options: LoadOptions): Contents {
  const { file, encoding } = options;
  const refuse = (message: string): never => {
    throw new InputError({ file, message });
  };
  if (contents.length > inputLimits.fileSize) {
    refuse(`larger than the limit of ${inputLimits.fileSize} bytes`);
  }
  const holding = (format: ImageFormat, sources: readonly Uint8Array[]): Contents => ({
    format,
    cards: sources.map((bytes) => () => imageFrom(bytes, file)),
  });
  const text = showsVersionTag(contents) ? undefined : textOf(contents, encoding);
  const otherKind = text === undefined ? otherBinaryKind(contents) : otherTextKind(text);
  if (otherKind) refuse(`this is ${otherKind}, not a card's EEPROM or a listing of it`);
  if (text === undefined) return holding("raw", [contents]);

  const isYamlFile = /\.(?:ya?ml|json)$/i.test(file);
  const listing =
    isYamlFile || /^["']?devices["']?:/m.test(text)
      ? undefined
      : recogniseListing(contents, text, options);
  if (listing) return listing;
  if (isYamlFile || CARD_KEY.test(text)) {
    const isCyrillic = encoding === "cp866" || encoding === "windows-1251";
    const image = readYaml(text, file, cardSchema(isCyrillic ? encoding : undefined)).value;
    return { format: "yaml", cards: [() => ({ ...image, ...headerNotes(image) })] };
  }
  if (isIntelHex(text)) return holding("intel-hex", [readIntelHex(text, file)]);
  const arrays = readSourceArrays(text, file);
  if (arrays.some(mayBeCard)) return holding("array", arrays);
  const dump = readHexDump(text, file);
  if (dump) return holding("hex-dump", [dump]);
  return refuse(
    "this text is not card YAML, Intel HEX, a hex dump or an array of a card, or a listing from pnpdump or Linux",
  );
}

/**
 * Reads a card from a file of any supported form, which it recognises by content. A damaged image
 * loads. What cannot be a card, and text that was cut or edited, is refused with an `InputError`.
 */
export function loadImage(contents: Uint8Array, options: LoadOptions): LoadedImage {
  const { file, card } = options;
  const { format, cards } = recognise(contents, options);
  const read = card === undefined && cards.length > 1 ? undefined : cards[(card ?? 1) - 1];
  if (read) return { ...read(), format, cardCount: cards.length };
  const message =
    cards.length === 0
      ? "it shows no ISA PnP card; plugbus init --from takes the mainboard's devices from it"
      : card === undefined
        ? `it holds ${cards.length} cards; say which one by its number`
        : `there is no card ${card}; it holds ${cards.length}`;
  throw new InputError({ file, message });
}

/** Reads every card of a file as {@link loadImage} does, and the mainboard's devices if it lists them. */
export function loadDevices(
  contents: Uint8Array,
  options: Omit<LoadOptions, "card">,
): { cards: LoadedImage[]; firmware: FirmwareDevice[] } {
  const { format, cards, firmware, checkWhole } = recognise(contents, options);
  const images = cards.map((read) => ({ ...read(), format, cardCount: cards.length }));
  checkWhole?.();
  return { cards: images, firmware: firmware?.() ?? [] };
}
