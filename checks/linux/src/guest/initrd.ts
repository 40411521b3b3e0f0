import type { GuestFiles } from "./downloads.js";

/** The drivers that the guest can load, each with `load NAME [PARAMETER...]`. */
const DRIVERS = [
  "ne",
  "ns558",
  "snd-sbawe",
  "snd-sb16",
  "snd-pcm-oss",
  "floppy",
  "pata_isapnp",
  "sd_mod",
  "msdos",
  "nls_cp437",
];

const MODE = { folder: 0o040755, program: 0o100755, data: 0o100644 } as const;

// The guest's shell takes commands from v86's own serial port, and answers through it.
const INIT = `#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
exec </dev/ttyS0 >/dev/ttyS0 2>&1
stty raw -echo
load() {
  driver=$1; shift
  for module in $(cat /modules/$driver.order); do
    [ -e /sys/module/\${module//-/_} ] && continue
    if [ $module = $driver ]; then insmod /modules/$module.ko "$@"; else insmod /modules/$module.ko; fi
  done
}
echo "@@done"
. /proc/self/fd/0
`;

function padded(bytes: Buffer): Buffer[] {
  return [bytes, Buffer.alloc(-bytes.length & 3)];
}

/** One member of a cpio archive in the "newc" format. */
function member(inode: number, name: string, mode: number, data: Buffer): Buffer[] {
  const fields = [inode, mode, 0, 0, 1, 0, data.length, 0, 0, 0, 0, name.length + 1, 0];
  const header = fields.map((field) => field.toString(16).padStart(8, "0")).join("");
  return [...padded(Buffer.from(`070701${header}${name}\0`)), ...padded(data)];
}

/** Files, folders and links by their paths. The data of a link is its target. */
export type Members = Map<string, [mode: number, data: Buffer]>;

export function buildInitrd(files: GuestFiles, extra: Members = new Map()): Buffer {
  const nothing = Buffer.alloc(0);
  const members = new Map(extra);
  for (const folder of ["bin", "dev", "mnt", "proc", "sys", "modules"]) {
    members.set(folder, [MODE.folder, nothing]);
  }
  members.set("init", [MODE.program, Buffer.from(INIT)]);
  members.set("bin/busybox", [MODE.program, files.busybox]);
  for (const driver of DRIVERS) {
    const modules = files.modules(driver);
    const order = modules.map(({ name }) => name).join(" ");
    members.set(`modules/${driver}.order`, [MODE.data, Buffer.from(order)]);
    for (const { name, bytes } of modules) members.set(`modules/${name}.ko`, [MODE.data, bytes]);
  }
  members.set("TRAILER!!!", [0, nothing]);
  return Buffer.concat(
    [...members].flatMap(([name, [mode, data]], index) => member(index + 1, name, mode, data)),
  );
}
