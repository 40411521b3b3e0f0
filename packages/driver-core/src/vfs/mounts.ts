import { KernelError } from "../base/errors.js";
import { undoneBy, type Registration } from "../base/registration.js";
import type { DirectoryNode, FsNode } from "./nodes.js";

/** Directories that exist only to hold mounted nodes: made on the way, and pruned when empty. */
export class MountTree implements DirectoryNode {
  readonly #children = new Map<string, FsNode>();
  #permanent = false;

  entries(): Iterable<[string, FsNode]> {
    return this.#children;
  }

  lookup(name: string): FsNode | undefined {
    return this.#children.get(name);
  }

  /** Adds a directory that stays even when it is empty. */
  addPermanentDirectory(name: string): void {
    const directory = new MountTree();
    directory.#permanent = true;
    this.#children.set(name, directory);
  }

  mount(path: string, node: FsNode): Registration {
    const names = path.split("/").slice(1);
    if (!path.startsWith("/") || names.some((name) => /^\.{0,2}$/.test(name))) {
      throw new KernelError("EINVAL", `${path} is not a plain absolute path`, { path });
    }
    if (!this.#insert(names, node)) throw new KernelError("EEXIST", `${path} is taken`, { path });
    return undoneBy(() => this.#remove(names));
  }

  #insert([name = "", ...rest]: readonly string[], node: FsNode): boolean {
    const existing = this.#children.get(name);
    if (existing)
      return rest.length > 0 && existing instanceof MountTree && existing.#insert(rest, node);
    if (rest.length === 0) {
      this.#children.set(name, node);
      return true;
    }
    const below = new MountTree();
    this.#children.set(name, below);
    return below.#insert(rest, node);
  }

  #remove([name = "", ...rest]: readonly string[]): void {
    const below = this.#children.get(name);
    if (rest.length > 0 && below instanceof MountTree) {
      below.#remove(rest);
      if (below.#permanent || below.#children.size > 0) return;
    }
    this.#children.delete(name);
  }
}
