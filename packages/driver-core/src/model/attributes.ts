import { KernelError } from "../base/errors.js";
import { checkName } from "../base/names.js";
import { undoneBy, type Registration } from "../base/registration.js";
import type { Lifetime } from "../scope/lifetime.js";

/** A text file in /sys that belongs to a device, driver, bus or class. */
export interface Attribute<Owner> {
  /** Must be synchronous. A final newline is added if the text has none and is not empty. */
  show?(owner: Owner): string;
  /** Gets the text without its final newline. It may return a promise. */
  store?(owner: Owner, text: string): unknown;
  /** Leaves the file out for some owners. */
  visible?(owner: Owner): boolean;
  /** By default 0o444 with `show`, 0o200 with `store` and 0o644 with both. */
  readonly mode?: number;
}

/** A file of bytes in /sys, such as an EEPROM. The kernel keeps each access within `size`. */
export interface BinaryAttribute<Owner> {
  readonly size: number;
  /** Gives up to `length` bytes. Must be synchronous. */
  read?(owner: Owner, offset: number, length: number): Uint8Array;
  /** It may return a promise. */
  write?(owner: Owner, bytes: Uint8Array, offset: number): unknown;
  visible?(owner: Owner): boolean;
  readonly mode?: number;
}

/** Files by name. A `group` is a subdirectory. */
export interface Attributes<Owner> {
  readonly [name: string]:
    | Attribute<Owner>
    | { readonly binary: BinaryAttribute<Owner> }
    | { readonly group: Attributes<Owner> };
}

/** Attributes that were added at run time. */
export interface AddedAttributes<Owner> {
  readonly attributes: Attributes<Owner>;
  /** The scope whose teardown waits for a write in progress. */
  readonly scope?: Lifetime | undefined;
}

/** Puts `added` in the set of an object whose directory has the entries that `isTaken` knows. */
export function addAttributes<Owner>(
  set: Set<AddedAttributes<Owner>>,
  added: AddedAttributes<Owner>,
  isTaken: (name: string) => boolean,
): Registration {
  for (const name of Object.keys(added.attributes)) {
    checkName("file", name);
    if (isTaken(name)) throw new KernelError("EEXIST", `the file ${name} already exists`, { name });
  }
  set.add(added);
  return undoneBy(() => set.delete(added));
}
