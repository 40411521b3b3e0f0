import { IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import { decodeText, InputError, inputLimits, readYaml } from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";
import { IMAGE_LIMIT } from "../image.js";
import type { CardImage } from "../image.js";
import { imageOfBytes } from "../layout.js";
import { cardSchema } from "../yaml/card-schema.js";
import { readHexDump } from "./hex-dump.js";
import { isIntelHex, readIntelHex } from "./intel-hex.js";
import { isPnpdumpText, readPnpdumpText } from "./pnpdump.js";
import { readSourceArrays } from "./source-array.js";

export type ImageFormat = "raw" | "yaml" | "intel-hex" | "hex-dump" | "array" | "pnpdump";

export interface LoadedImage extends CardImage {
  readonly format: ImageFormat;
  /** How many cards the file holds. Only pnpdump text and source code can hold several. */
  readonly cardCount: number;
}

export interface LoadOptions {
  /** What errors call the file. */
  readonly file: string;
  /** For text files; guessed if left out. */
  readonly encoding?: TextEncoding | undefined;
  /** Which card to take, from 1. A file of several is refused without it. */
  readonly card?: number | undefined;
}

interface Contents {
  readonly format: ImageFormat;
  readonly cards: readonly (() => CardImage)[];
}

const CARD_KEY = /^[ \t{-]*["']?(?:version|id|name|devices)["']?[ \t]*:/m;

/** Nearly every image does and no text does, which spares a boot the guessing of encodings. */
function showsVersionTag(contents: Uint8Array): boolean {
  return contents.subarray(0, 64).some((byte, at) => byte === 0x0a && contents[at + 1] === 0x10);
}

/** An image has NULs and many other control bytes; text may have a stray one. */
function isText(text: string): boolean {
  const share = (others: RegExp): number => text.replace(others, "").length / text.length;
  return !text.includes("\0") && share(/[\P{Cc}\s]+/gu) < 0.05 && share(/[^ -~]+/g) > 0.3;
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

function recognise(contents: Uint8Array, { file, encoding }: LoadOptions): Contents {
  const holding = (format: ImageFormat, sources: readonly (() => Uint8Array)[]): Contents => ({
    format,
    cards: sources.map((source) => () => imageFrom(source(), file)),
  });
  const text = showsVersionTag(contents) ? undefined : decodeText(contents, encoding);
  if (text === undefined || !isText(text)) return holding("raw", [() => contents]);
  if (/\.(?:ya?ml|json)$/i.test(file) || CARD_KEY.test(text)) {
    return { format: "yaml", cards: [() => readYaml(text, file, cardSchema()).value] };
  }
  if (isIntelHex(text)) return holding("intel-hex", [() => readIntelHex(text, file)]);
  if (isPnpdumpText(text)) return holding("pnpdump", readPnpdumpText(text, file));
  const arrays = readSourceArrays(text, file).map((bytes) => () => bytes);
  if (arrays.length > 0) return holding("array", arrays);
  const dump = readHexDump(text, file);
  if (dump.length > 0) return holding("hex-dump", [() => dump]);
  const message = "this text is not card YAML, Intel HEX, a hex dump, an array or pnpdump's output";
  throw new InputError({ file, message });
}

/**
 * Reads a card from a file of any supported form, which it recognises by content. A damaged image
 * loads; what cannot be a card at all is refused with an `InputError`.
 */
export function loadImage(contents: Uint8Array, options: LoadOptions): LoadedImage {
  const { file, card } = options;
  if (contents.length > inputLimits.fileSize) {
    const message = `larger than the limit of ${inputLimits.fileSize} bytes`;
    throw new InputError({ file, message });
  }
  const { format, cards } = recognise(contents, options);
  const read = card === undefined && cards.length > 1 ? undefined : cards[(card ?? 1) - 1];
  if (read) return { ...read(), format, cardCount: cards.length };
  const message =
    card === undefined
      ? `it holds ${cards.length} cards; say which one by its number`
      : `there is no card ${card}; it holds ${cards.length}`;
  throw new InputError({ file, message });
}
