import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { cachedFromDebian } from "../guest/debian.js";
import type { Members } from "../guest/initrd.js";

const UNNEEDED = /^usr\/share\/(?:doc|man|lintian)|\/gconv|\.(?:map|ts)$/;

/** Debian 12 has Node 18, which lacks the array methods that return a changed copy. */
const COPYING_METHODS = `
for (const prototype of [Array.prototype, Uint8Array.prototype])
  for (const [name, change] of [["toSorted", "sort"], ["toReversed", "reverse"], ["toSpliced", "splice"]])
    Object.defineProperty(prototype, name, {
      value(...args) { const copy = this.slice(); copy[change](...args); return copy; },
    });
Object.defineProperty(Array.prototype, "with", {
  value(index, value) { return this.toSpliced(index, 1, value); },
});`;

/** Debian's i386 Node with its libraries, as members of an initrd. */
export function nodeMembers(): Members {
  const folder = cachedFromDebian("debian-node", (archive) => {
    const plan = archive.apt(
      "apt-get",
      "install",
      "--simulate",
      "--no-install-recommends",
      "nodejs",
    );
    for (const [, name = ""] of plan.matchAll(/^Inst ([^\s:]+)/gm)) archive.unpack(name);
  });
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  // Sorted, each folder comes before its contents.
  const kept = paths.filter((path) => !UNNEEDED.test(path)).sort();
  return new Map(
    kept.map((path) => {
      const file = join(folder, path);
      const status = lstatSync(file);
      const target = status.isSymbolicLink() ? readlinkSync(file) : "";
      return [path, [status.mode, status.isFile() ? readFileSync(file) : Buffer.from(target)]];
    }),
  );
}

/** in-guest.ts with all that it imports, as one CommonJS file. */
export function guestScript(): Buffer {
  const { outputFiles } = buildSync({
    entryPoints: [join(import.meta.dirname, "in-guest.ts")],
    conditions: ["@plugbus/source"],
    bundle: true,
    platform: "node",
    target: "node18",
    banner: { js: COPYING_METHODS },
    write: false,
  });
  return Buffer.concat(outputFiles.map(({ contents }) => contents));
}
