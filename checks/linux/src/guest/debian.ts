import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const CACHE = resolve(import.meta.dirname, "../../.cache");

/** Debian's i386 archive, and the folder that is being filled from it. */
export interface Archive {
  readonly folder: string;
  apt(program: "apt-get" | "apt-cache", ...args: string[]): string;
  /** Downloads a package, and unpacks the parts that match these patterns for tar, or else all. */
  unpack(name: string, patterns?: readonly string[]): void;
}

function run(command: string, args: readonly string[], cwd: string): string {
  try {
    return execFileSync(command, args, {
      cwd,
      encoding: "utf8",
      stdio: "pipe",
      env: { ...process.env, LC_ALL: "C" },
    });
  } catch (cause) {
    const detail = cause instanceof Error ? cause.message : String(cause);
    const needs = "The guest comes from Debian 12's i386 packages, through apt and dpkg-deb.";
    throw new Error(`${needs}\n${detail}`, { cause });
  }
}

/**
 * Returns a folder of the cache, and first has `fill` make it if it is not there. apt gets lists, a
 * cache and a package status of its own, so that nothing is installed.
 */
export function cachedFromDebian(name: string, fill: (archive: Archive) => void): string {
  const target = join(CACHE, name);
  if (existsSync(target)) return target;
  const work = join(CACHE, `download-${process.pid}`);
  for (const folder of ["lists/partial", "cache/archives/partial", "debs", "files"]) {
    mkdirSync(join(work, folder), { recursive: true });
  }
  const [debs, folder] = [join(work, "debs"), join(work, "files")];
  const settings = [
    `Dir::State::Lists=${join(work, "lists")}`,
    `Dir::State::status=${join(work, "status")}`,
    `Dir::Cache=${join(work, "cache")}`,
    "APT::Architecture=i386",
    "APT::Architectures::=i386",
    "Acquire::Retries=3",
  ].flatMap((setting) => ["-o", setting]);
  const apt: Archive["apt"] = (program, ...args) => run(program, [...settings, ...args], debs);
  const unpack: Archive["unpack"] = (wanted, patterns = []) => {
    apt("apt-get", "download", wanted);
    const deb = readdirSync(debs).find((file) => file.startsWith(`${wanted}_`)) ?? wanted;
    const script = 'deb=$1; shift; dpkg-deb --fsys-tarfile "$deb" | tar -x --wildcards "$@"';
    run("sh", ["-c", script, "sh", join(debs, deb), ...patterns], folder);
  };
  try {
    writeFileSync(join(work, "status"), "");
    apt("apt-get", "update");
    fill({ folder, apt, unpack });
    if (!existsSync(target)) renameSync(folder, target);
    return target;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
