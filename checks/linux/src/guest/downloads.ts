import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";

/** What the guest is made of. */
export interface GuestFiles {
  /** The name of Debian's kernel package. */
  readonly kernelPackage: string;
  readonly kernel: Buffer;
  readonly busybox: Buffer;
  readonly bios: Buffer;
  readonly vgaBios: Buffer;
  /** A module and those that it needs, in the order of loading. */
  modules(name: string): { name: string; bytes: Buffer }[];
}

const CACHE = resolve(import.meta.dirname, "../../.cache");
const UNPACKED = join(CACHE, "debian");
/** The parts of the packages that are kept, as patterns for tar. */
const WANTED = {
  kernel: [
    "./boot/vmlinuz-*",
    "*/kernel/drivers/net/ethernet/8390",
    "*/kernel/drivers/input/gameport",
    "*/kernel/sound",
  ],
  "busybox-static": ["*bin/busybox"],
  seabios: ["./usr/share/seabios"],
};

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

/** apt gets lists, a cache and a package status of its own, so that nothing is installed. */
function download(): void {
  const work = join(CACHE, `download-${process.pid}`);
  for (const folder of ["lists/partial", "cache/archives/partial", "debs", "files"]) {
    mkdirSync(join(work, folder), { recursive: true });
  }
  try {
    writeFileSync(join(work, "status"), "");
    const settings = [
      `Dir::State::Lists=${join(work, "lists")}`,
      `Dir::State::status=${join(work, "status")}`,
      `Dir::Cache=${join(work, "cache")}`,
      "APT::Architecture=i386",
      "APT::Architectures::=i386",
      "Acquire::Retries=3",
    ].flatMap((setting) => ["-o", setting]);
    const debs = join(work, "debs");
    run("apt-get", [...settings, "update"], debs);
    // The kernel's own package is renamed at each update.
    const depends = run("apt-cache", [...settings, "depends", "linux-image-686"], debs);
    const kernel = /Depends: (linux-image-\S+)/.exec(depends)?.[1];
    if (!kernel) throw new Error("apt's sources have no i386 kernel; Debian 12's have one.");

    for (const [part, patterns] of Object.entries(WANTED)) {
      const name = part === "kernel" ? kernel : part;
      run("apt-get", [...settings, "download", name], debs);
      const deb = readdirSync(debs).find((file) => file.startsWith(`${name}_`)) ?? name;
      const unpack = 'deb=$1; shift; dpkg-deb --fsys-tarfile "$deb" | tar -x --wildcards "$@"';
      run("sh", ["-c", unpack, "sh", join(debs, deb), ...patterns], join(work, "files"));
    }
    writeFileSync(join(work, "files", "kernel-package"), kernel);
    if (!existsSync(UNPACKED)) renameSync(join(work, "files"), UNPACKED);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Reads the guest's files from the cache, and fetches them first if they are not there. */
export function guestFiles(): GuestFiles {
  if (!existsSync(UNPACKED)) download();
  const paths = readdirSync(UNPACKED, { recursive: true, encoding: "utf8" });
  const read = (matches: (name: string) => boolean): Buffer => {
    const path = paths.find((each) => matches(basename(each)));
    if (!path) throw new Error(`A file of the guest is missing. Delete ${CACHE} and try again.`);
    return readFileSync(join(UNPACKED, path));
  };
  const named = (wanted: string): Buffer => read((name) => name === wanted);
  const modules: GuestFiles["modules"] = (name) => {
    const bytes = named(`${name}.ko`);
    const needed = /\0depends=([^\0]*)/.exec(bytes.toString("latin1"))?.[1] ?? "";
    const all = [...needed.split(",").filter(Boolean).flatMap(modules), { name, bytes }];
    return [...new Map(all.map((module) => [module.name, module])).values()];
  };
  return {
    kernelPackage: named("kernel-package").toString(),
    kernel: read((name) => name.startsWith("vmlinuz-")),
    busybox: named("busybox"),
    bios: named("bios.bin"),
    vgaBios: named("vgabios-stdvga.bin"),
    modules,
  };
}
