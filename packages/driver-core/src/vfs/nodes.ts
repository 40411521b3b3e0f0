/** A file whose contents are made on each read. */
export interface FileNode {
  /** By default 0o444 with `read`, 0o200 with `write` and 0o644 with both. */
  readonly mode?: number | undefined;
  /** Makes it a binary file of this many bytes, which can be read and written in parts. */
  readonly size?: number | undefined;
  /** Must be synchronous. A file with a `size` is asked for a range, and others for everything. */
  read?(range?: { readonly offset: number; readonly length: number }): string | Uint8Array;
  /** Gets the bytes of one write. It may return a promise. Only a file with a `size` gets an offset. */
  write?(bytes: Uint8Array, offset?: number): unknown;
}

/** A directory whose entries are computed each time that it is read. */
export interface DirectoryNode {
  entries(): Iterable<readonly [name: string, node: FsNode]>;
  /** Finds one entry, for a directory too large to search through `entries`. */
  lookup?(name: string): FsNode | undefined;
}

export interface LinkNode {
  /** An absolute path. `readlink` shows it relative, as sysfs does. */
  readonly target: string;
}

export interface CharacterNode {
  readonly major: number;
  readonly minor: number;
  readonly mode?: number | undefined;
}

export type FsNode = FileNode | DirectoryNode | LinkNode | CharacterNode;

export function lookup(directory: DirectoryNode, name: string): FsNode | undefined {
  if (directory.lookup) return directory.lookup(name);
  for (const [entry, node] of directory.entries()) if (entry === name) return node;
  return undefined;
}

/** A directory of fixed names. Those that map to a falsy value are left out. */
export function directoryOf(
  nodes: Readonly<Record<string, FsNode | false | undefined>>,
): DirectoryNode {
  return {
    entries: () =>
      Object.entries(nodes).flatMap(([name, node]) => (node ? [[name, node] as const] : [])),
  };
}

/** A live view of a map. */
export function directoryOver<T>(
  items: ReadonlyMap<string, T>,
  toNode: (item: T) => FsNode,
): DirectoryNode {
  return {
    entries: () => Array.from(items, ([name, item]) => [name, toNode(item)] as const),
    lookup(name) {
      const item = items.get(name);
      return item === undefined ? undefined : toNode(item);
    },
  };
}

/** The entries of several directories. Of two with one name, the earlier wins. */
export function union(...parts: readonly DirectoryNode[]): DirectoryNode {
  return {
    entries: () => new Map(parts.toReversed().flatMap((part) => [...part.entries()])),
    lookup(name) {
      for (const part of parts) {
        const node = lookup(part, name);
        if (node) return node;
      }
      return undefined;
    },
  };
}

/** A read-only file with a newline after each line. */
export function linesFile(lines: () => readonly string[]): FileNode {
  return {
    read: () =>
      lines()
        .map((line) => `${line}\n`)
        .join(""),
  };
}
