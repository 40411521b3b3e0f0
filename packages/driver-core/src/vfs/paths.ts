import { KernelError, type ErrorCode } from "../base/errors.js";
import { lookup, type DirectoryNode, type FsNode } from "./nodes.js";

const MAX_SYMLINKS = 40;

export function pathError(code: ErrorCode, path: string, cause?: string): KernelError {
  return new KernelError(code, `${path}: ${cause ?? new KernelError(code).message}`, { path });
}

function split(path: string): string[] {
  return path.split("/").filter((name) => name !== "" && name !== ".");
}

/** Finds a node and its real path. Links are followed, the last only if `follow` is set. */
export function resolve(
  root: DirectoryNode,
  path: string,
  follow: boolean,
): { node: FsNode; realPath: string } {
  const remaining = split(path).reverse();
  let trail: { name: string; node: FsNode }[] = [];
  let links = 0;
  for (let name = remaining.pop(); name !== undefined; name = remaining.pop()) {
    const directory = trail.at(-1)?.node ?? root;
    if (!("entries" in directory)) throw pathError("ENOTDIR", path);
    if (name === "..") {
      trail.pop();
      continue;
    }
    const node = lookup(directory, name);
    if (!node) throw pathError("ENOENT", path);
    if ("target" in node && (follow || remaining.length > 0)) {
      if (++links > MAX_SYMLINKS) throw pathError("ELOOP", path);
      remaining.push(...split(node.target).reverse());
      trail = [];
    } else {
      trail.push({ name, node });
    }
  }
  return {
    node: trail.at(-1)?.node ?? root,
    realPath: `/${trail.map(({ name }) => name).join("/")}`,
  };
}

/** As in sysfs, the text always ends in the target's own name, even if that is an ancestor. */
export function relativeTarget(linkPath: string, target: string): string {
  const from = split(linkPath).slice(0, -1);
  const to = split(target);
  let shared = 0;
  while (shared < to.length - 1 && from[shared] === to[shared]) shared++;
  return "../".repeat(from.length - shared) + to.slice(shared).join("/");
}
