import type { EscdEntry } from "@plugbus/machine-description";
import {
  BiosFunction,
  BiosStatus,
  concatBytes,
  encodeTags,
  numberBytes,
  readNumber,
  readTags,
} from "@plugbus/pnp-format";
import { answer, type BiosHandlers, isBuffer, word } from "./arguments.js";
import type { Nvram, NvramKey } from "./nvram.js";

const SIGNATURE = [0x41, 0x43, 0x46, 0x47]; // ACFG
const SIGNATURE_OFFSET = 2;
/** A header of twelve bytes and the checksum. */
const SHORTEST_ESCD = 14;
/** The store is not mapped into memory. */
const NVRAM_BASE = 0;
/** The most that the specification allows, whatever size a description asks for. */
const LONGEST_ESCD = 0x8000;

function escdWithoutBoards(): Uint8Array {
  const version = [0, 2];
  const header = concatBytes([word(SHORTEST_ESCD), SIGNATURE, version, new Uint8Array(4)]);
  const sum = header.reduce((total, byte) => total + byte, 0);
  return concatBytes([header, word(-sum & 0xffff)]);
}

/** An ESCD starts with its own length. */
function lengthOfEscd(bytes: Uint8Array): number | undefined {
  const length = readNumber(bytes, 0, 2);
  const isSigned = SIGNATURE.every((byte, at) => bytes[SIGNATURE_OFFSET + at] === byte);
  return isSigned && length >= SHORTEST_ESCD && length <= bytes.length ? length : undefined;
}

/** Functions 0x41 to 0x43: the Extended System Configuration Data. */
export function escdFunctions({ size: asked, bytes }: EscdEntry, nvram: Nvram): BiosHandlers {
  const key: NvramKey = { name: "escd", described: concatBytes([word(asked), bytes]) };
  const size = Math.min(asked, LONGEST_ESCD);
  const fits = (kept: Uint8Array): boolean =>
    lengthOfEscd(kept) === kept.length && kept.length <= asked;
  // A damaged record is reported now, and not in the middle of a call.
  nvram.read(key, fits);
  return {
    [BiosFunction.getEscdInfo]: (leastWrite, capacity, base) =>
      answer([leastWrite, word(size)], [capacity, word(size)], [base, numberBytes(NVRAM_BASE, 4)]),

    [BiosFunction.readEscd](buffer) {
      const escd = nvram.read(key, fits) ?? (bytes.length > 0 ? bytes : escdWithoutBoards());
      const status = answer([buffer, escd]);
      return status === BiosStatus.bufferTooSmall ? BiosStatus.escdBufferTooSmall : status;
    },

    [BiosFunction.writeEscd](buffer) {
      if (!isBuffer(buffer)) return BiosStatus.badParameter;
      const length = lengthOfEscd(buffer);
      if (length === undefined) return BiosStatus.escdInvalid;
      if (length > size) return BiosStatus.escdNvramTooSmall;
      nvram.write(key, buffer.subarray(0, length));
      return BiosStatus.success;
    },
  };
}

/**
 * Functions 9 and 0x0a: one tag stream with what the jumpered cards use. A BIOS with an ESCD keeps
 * that there, and tells the caller so, unless its memory already holds such a stream.
 */
export function legacyResourceFunctions(nvram: Nvram, hasEscd: boolean): BiosHandlers {
  const key: NvramKey = { name: "legacy resources", described: new Uint8Array() };
  const fits = (kept: Uint8Array): boolean => readTags(kept).closed;
  if (nvram.read(key, fits) === undefined && hasEscd) {
    const useEscd = (): number => BiosStatus.useEscd;
    return {
      [BiosFunction.getLegacyResources]: useEscd,
      [BiosFunction.setLegacyResources]: useEscd,
    };
  }
  return {
    [BiosFunction.getLegacyResources]: (buffer) =>
      answer([buffer, nvram.read(key, fits) ?? encodeTags([])]),

    [BiosFunction.setLegacyResources](buffer) {
      if (!isBuffer(buffer) || !fits(buffer)) return BiosStatus.badParameter;
      nvram.write(key, buffer.subarray(0, readTags(buffer).end));
      return BiosStatus.success;
    },
  };
}
