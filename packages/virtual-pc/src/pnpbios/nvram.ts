import { hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import { InputError, quoted } from "@plugbus/text-input";

/** Where a PnP BIOS keeps what outlives the virtual PC: the text of one file. */
export interface NvramStore {
  /** Undefined if nothing has been saved yet. */
  load(): string | undefined;
  /** Replaces the whole text, or throws and leaves the old one. */
  save(text: string): void;
}

/** Something that the BIOS can be told to keep. */
export interface NvramKey {
  /** Such as `escd` or `node PNP0700`. */
  readonly name: string;
  /** What the description says it is. If that is edited, the kept value no longer applies. */
  readonly described: Uint8Array;
}

/** As it stands in the file, with the bytes in hex. */
export interface NvramRecord {
  readonly name: string;
  readonly described: string;
  readonly value: string;
}

const FORMAT = "plugbus-nvram";
const VERSION = 1;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isRecord(value: unknown): value is NvramRecord {
  const isHex = (text: unknown): boolean => typeof text === "string" && !!parseHexBytes(text);
  return (
    isObject(value) && typeof value.name === "string" && [value.described, value.value].every(isHex)
  );
}

function parseRecords(text: string, file: string): NvramRecord[] {
  const damaged = (why: string): InputError =>
    new InputError({
      file,
      message: `not a usable NVRAM file: ${why}; move it away to start from the description's settings`,
    });
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw damaged("it is not JSON, or it is cut short");
  }
  if (!isObject(content) || content.format !== FORMAT) throw damaged(`its format is not ${FORMAT}`);
  const { version, records } = content;
  if (typeof version === "number" && version > VERSION) {
    const message = `NVRAM file of version ${version}, which needs a newer plugbus; this one reads version ${VERSION}`;
    throw new InputError({ file, message });
  }
  if (version !== VERSION) throw damaged(`its version is not ${VERSION}`);
  if (!Array.isArray(records)) throw damaged("it has no list of records");
  return records.map((record: unknown, position) => {
    if (isRecord(record)) return record;
    throw damaged(`record ${position} needs a name, and hex digits under described and value`);
  });
}

/** The BIOS's non-volatile memory. Records that nothing asks for are kept as they are. */
export class Nvram {
  /** Setting this changes the memory alone, and leaves the file. */
  records: readonly NvramRecord[];
  readonly #store: NvramStore | undefined;
  readonly #file: string;

  constructor(store: NvramStore | undefined, file: string) {
    this.#store = store;
    this.#file = file;
    const text = store?.load()?.trim() ?? "";
    this.records = text === "" ? [] : parseRecords(text, file);
  }

  /** Throws if the kept value does not pass `fits`, which only a damaged file can cause. */
  read(key: NvramKey, fits: (value: Uint8Array) => boolean): Uint8Array | undefined {
    const record = this.#find(key);
    const value = record && parseHexBytes(record.value);
    if (!value || fits(value)) return value;
    const message = `the value of ${quoted(key.name)} is damaged; remove that record, or move the file away`;
    throw new InputError({ file: this.#file, message });
  }

  /** If the store cannot save, its error passes on and nothing has changed. */
  write(key: NvramKey, value: Uint8Array): void {
    const old = this.#find(key);
    const records = [
      ...this.records.filter((record) => record !== old),
      { name: key.name, described: hexBytes(key.described, ""), value: hexBytes(value, "") },
    ];
    const content = { format: FORMAT, version: VERSION, records };
    this.#store?.save(`${JSON.stringify(content, undefined, 2)}\n`);
    this.records = records;
  }

  #find({ name, described }: NvramKey): NvramRecord | undefined {
    return this.records.find(
      (record) => record.name === name && record.described === hexBytes(described, ""),
    );
  }
}
