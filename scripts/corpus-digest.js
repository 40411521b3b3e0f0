import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

export function corpusFolder(root) {
  const folder = resolve(root, process.env.PLUGBUS_CORPUS ?? "../shared/corpus");
  return existsSync(join(folder, "roms")) ? folder : undefined;
}

/** The corpus lies outside the repository, where turbo cannot hash it; tests depend on this. */
export function corpusDigest(folder) {
  if (!folder) return "absent";
  const hash = createHash("sha256");
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    const file = join(folder, name);
    if (statSync(file).isFile()) hash.update(`${name}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}
