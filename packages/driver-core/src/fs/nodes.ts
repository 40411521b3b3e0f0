/** A file whose contents are made on each read. */
export interface FileNode {
  /** By default 0o444 with `read`, 0o200 with `write` and 0o644 with both. */
  readonly mode?: number | undefined;
  read?(): string | Uint8Array;
  /** Gets all that one write holds. It may return a promise. */
  write?(bytes: Uint8Array): unknown;
}

/** A directory whose entries are made on each look. */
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
