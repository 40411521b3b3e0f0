import { readFileSync, statSync } from "node:fs";
import { HostError, onFile } from "../errors.js";
import { decodeValue, FORMAT, isObject, VERSION, type Entry, type Header } from "./format.js";

const NEWLINE = 0x0a;

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

const isString = (value: unknown): boolean => typeof value === "string";

function isResource(value: unknown): boolean {
  if (!isObject(value) || !["io", "mem", "irq", "dma"].includes(value.kind as string)) return false;
  return Number.isInteger(value.start) && Number.isInteger(value.size);
}

function isEntry(value: unknown): value is Entry {
  if (!isObject(value)) return false;
  if ("now" in value) return typeof value.now === "number";
  if ("timers" in value) return isListOf(value.timers, (timer) => isListOf(timer, Number.isFinite));
  const { call, error, callback, during = "" } = value;
  if ("callback" in value) return typeof callback === "number" && isString(during);
  return isString(call) && (error === undefined || (isObject(error) && isString(error.message)));
}

/** Reads a record one entry ahead. Lines are parsed only as they are needed. */
export class RecordReader {
  readonly header: Header;
  readonly #file: string;
  readonly #bytes: Buffer;
  #offset = 0;
  #lineNumber = 0;
  #next: Entry | undefined;

  constructor(file: string) {
    this.#file = file;
    // Reading a device or a pipe might never end.
    if (!onFile(file, () => statSync(file)).isFile()) {
      throw new HostError("EINVAL", `${file}: it is not a file`);
    }
    this.#bytes = onFile(file, () => readFileSync(file));
    this.header = this.#readHeader();
  }

  /** The file and the line of the entry that was last looked at. */
  get place(): string {
    return `${this.#file}:${this.#lineNumber}`;
  }

  /** Undefined at the end of the record. */
  peek(): Entry | undefined {
    if (this.#next) return this.#next;
    const line = this.#readLine();
    if (line === undefined) return undefined;
    const entry = parse(line);
    if (!isEntry(entry)) throw this.damaged("this line is cut short or is no entry");
    return (this.#next = entry);
  }

  skip(): void {
    this.#next = undefined;
  }

  damaged(problem: string): HostError {
    return new HostError("EINVAL", `${this.place}: the record is damaged: ${problem}`);
  }

  #readHeader(): Header {
    const header = parse(this.#readLine() ?? "");
    if (!isObject(header) || header.format !== FORMAT) {
      throw new HostError("EINVAL", `${this.#file}: it is not a record that plugbus has written`);
    }
    if (header.version !== VERSION) {
      const versions = `version ${JSON.stringify(header.version)}, and this plugbus reads version ${VERSION}`;
      throw new HostError("EINVAL", `${this.#file}: the record has ${versions}`);
    }
    const { features, reserved, warnings } = header;
    if (isListOf(features, isString) && isListOf(warnings, isString)) {
      if (isListOf(reserved, isResource)) return header as unknown as Header;
    }
    throw this.damaged("its first line is incomplete");
  }

  /** Passes over blank lines. Trimming also drops a byte order mark and a carriage return. */
  #readLine(): string | undefined {
    while (this.#offset < this.#bytes.length) {
      const found = this.#bytes.indexOf(NEWLINE, this.#offset);
      const end = found < 0 ? this.#bytes.length : found;
      const line = this.#bytes.toString("utf8", this.#offset, end).trim();
      this.#offset = end + 1;
      this.#lineNumber++;
      if (line !== "") return line;
    }
    return undefined;
  }
}

function parse(line: string): unknown {
  try {
    return decodeValue(line);
  } catch {
    return undefined;
  }
}
