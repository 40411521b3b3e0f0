import type { DirectoryNode, FileNode, FsNode } from "./nodes.js";

/** A text file in /sys that belongs to a device, driver, bus or class. */
export interface Attribute<Owner> {
  /** A final newline is added if the text has none and is not empty. */
  show?(owner: Owner): string;
  /** Gets the text without its final newline. It may return a promise. */
  store?(owner: Owner, text: string): unknown;
  /** Leaves the file out for some owners. */
  visible?(owner: Owner): boolean;
  /** By default 0o444 with `show`, 0o200 with `store` and 0o644 with both. */
  readonly mode?: number;
}

/** Files by name. A `group` is a subdirectory. */
export interface Attributes<Owner> {
  readonly [name: string]: Attribute<Owner> | { readonly group: Attributes<Owner> };
}

export function attributeFile<Owner>(attribute: Attribute<Owner>, owner: Owner): FileNode {
  const read = (): string => {
    const text = attribute.show?.(owner) ?? "";
    return text === "" || text.endsWith("\n") ? text : `${text}\n`;
  };
  const write = (bytes: Uint8Array): unknown =>
    attribute.store?.(owner, new TextDecoder().decode(bytes).replace(/\n$/, ""));
  return {
    mode: attribute.mode,
    ...(attribute.show && { read }),
    ...(attribute.store && { write }),
  };
}

export function attributeDirectory<Owner>(
  attributes: Attributes<Owner> | undefined,
  owner: Owner,
): DirectoryNode {
  return {
    *entries(): Iterable<[string, FsNode]> {
      for (const [name, entry] of Object.entries(attributes ?? {})) {
        if ("group" in entry) yield [name, attributeDirectory(entry.group, owner)];
        else if (entry.visible?.(owner) ?? true) yield [name, attributeFile(entry, owner)];
      }
    },
  };
}
