import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { CACHE, cachedFromDebian, type Archive } from "./debian.js";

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

/** The parts of the packages that are kept, as patterns for tar. */
const WANTED = {
  kernel: [
    "./boot/vmlinuz-*",
    "*/kernel/drivers/net/ethernet/8390",
    "*/kernel/drivers/input/gameport",
    "*/kernel/sound",
    "*/kernel/drivers/block/floppy.ko",
    "*/kernel/drivers/ata/libata.ko",
    "*/kernel/drivers/ata/pata_isapnp.ko",
    "*/kernel/drivers/scsi/scsi_*.ko",
    "*/kernel/drivers/scsi/sd_mod.ko",
    "*/kernel/block/t10-pi.ko",
    "*/kernel/*/crc*.ko",
    "*/kernel/fs/fat",
    "*/kernel/fs/nls/nls_cp437.ko",
  ],
  "busybox-static": ["*bin/busybox"],
  seabios: ["./usr/share/seabios"],
};

function download(archive: Archive): void {
  // The kernel's own package is renamed at each update.
  const depends = archive.apt("apt-cache", "depends", "linux-image-686");
  const kernel = /Depends: (linux-image-\S+)/.exec(depends)?.[1];
  if (!kernel) throw new Error("apt's sources have no i386 kernel; Debian 12's have one.");
  for (const [part, patterns] of Object.entries(WANTED)) {
    archive.unpack(part === "kernel" ? kernel : part, patterns);
  }
  writeFileSync(join(archive.folder, "kernel-package"), kernel);
}

/** Reads the guest's files from the cache, and fetches them first if they are not there. */
export function guestFiles(): GuestFiles {
  // A cache that was filled for another list would lack files.
  const list = createHash("sha256").update(JSON.stringify(WANTED)).digest("hex").slice(0, 8);
  const unpacked = cachedFromDebian(`debian-${list}`, download);
  const paths = readdirSync(unpacked, { recursive: true, encoding: "utf8" });
  const read = (matches: (name: string) => boolean): Buffer => {
    const path = paths.find((each) => matches(basename(each)));
    if (!path) throw new Error(`A file of the guest is missing. Delete ${CACHE} and try again.`);
    return readFileSync(join(unpacked, path));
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
