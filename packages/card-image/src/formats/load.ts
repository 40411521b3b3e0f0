import { IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import { decodeText, InputError, inputLimits, readYaml } from "@plugbus/text-input";
import type { TextEncoding } from "@plugbus/text-input";
import { IMAGE_LIMIT } from "../image.js";
import type { CardImage } from "../image.js";
import { imageOfBytes } from "../layout.js";
import { cardSchema } from "../yaml/card-schema.js";
import { isIntelHex, readIntelHex } from "./intel-hex.js";

export type ImageFormat = "raw" | "yaml" | "intel-hex" | "hex-dump" | "array" | "pnpdump";

export interface LoadedImage extends CardImage {
  readonly format: ImageFormat;
}

export interface LoadOptions {
  /** What errors call the file. */
  readonly file: string;
  /** For text files; guessed if left out. */
  readonly encoding?: TextEncoding | undefined;
}

export function loadImage(contents: Uint8Array, options: LoadOptions): LoadedImage {
  const { file } = options;
  if (contents.length > inputLimits.fileSize) {
    throw new InputError({
      file,
      message: `larger than the limit of ${inputLimits.fileSize} bytes`,
    });
  }
  const text = decodeText(contents, options.encoding);
  const isText = !/[^\P{Cc}\s]/u.test(text);
  if (isText && !isIntelHex(text))
    return { ...readYaml(text, file, cardSchema()).value, format: "yaml" };
  const bytes = isText ? readIntelHex(text, file) : contents;
  if (bytes.length < IDENTIFIER_LENGTH || bytes.length > IMAGE_LIMIT) {
    throw new InputError({ file, message: `${bytes.length} bytes cannot be a card image` });
  }
  return { ...imageOfBytes(bytes), format: isText ? "intel-hex" : "raw" };
}
