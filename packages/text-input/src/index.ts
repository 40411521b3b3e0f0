export { printable, printableLines } from "@plugbus/pnp-format";
export { codePages, isCodePage, recode } from "./code-pages.js";
export type { CodePage } from "./code-pages.js";
export { decodeText, encodingOf, textEncodings } from "./decode.js";
export type { TextEncoding } from "./decode.js";
export { InputError, isInputError } from "./input-error.js";
export type { InputProblem } from "./input-error.js";
export { inputLimits } from "./limits.js";
export { readInteger, readPort, readRange } from "./numbers.js";
export type { AddressRange, Reading } from "./numbers.js";
export { quoted } from "./quoted.js";
export { suggestion } from "./suggest.js";
export type { KeyPath } from "./yaml/issues.js";
export { jsonSchemaOf } from "./yaml/json-schema.js";
export { readYaml } from "./yaml/read.js";
export type { YamlReading } from "./yaml/read.js";
export {
  addressRange,
  converted,
  described,
  flag,
  hexBytes,
  integer,
  listOf,
  mapping,
  optionalKey,
  port,
  scalar,
  text,
  word,
} from "./yaml/schemas.js";
export type { OptionalKey, Schema } from "./yaml/schemas.js";
