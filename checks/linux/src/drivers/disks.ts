import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import type { Guest } from "../guest/linux.js";
import { type DriverCheck, interruptCount } from "./check.js";
import { FatImage } from "./fat-image.js";

/** Longer than a floppy's cylinder, so that the head has to move. */
const CONTENTS = createHash("shake256", { outputLength: 30_000 }).update("plugbus").digest();

/** Has Linux read a file that mtools wrote and copy it, and has mtools and fsck judge the result. */
async function copyThrough(
  { shell }: Guest,
  node: string,
  geometry: readonly string[],
  connect: (image: Uint8Array) => Promise<void>,
): Promise<void> {
  using image = new FatImage();
  image.format(geometry, { "GIVEN.BIN": CONTENTS });
  const { bytes } = image;
  await connect(bytes);
  const steps = [
    `mount -t msdos ${node} /mnt`,
    "md5sum </mnt/given.bin",
    "mkdir /mnt/new",
    "cp /mnt/given.bin /mnt/new/copy.bin",
    "umount /mnt",
  ];
  const answer = await shell.run(
    `load msdos; load nls_cp437; ${steps.join(" && ")} || dmesg | tail`,
  );
  assert.equal(answer, `${createHash("md5").update(CONTENTS).digest("hex")}  -\n`);
  image.bytes = bytes;
  image.fsck();
  assert.ok(image.read("NEW/COPY.BIN").equals(CONTENTS), "the copy that Linux wrote differs");
}

export const floppyCheck: DriverCheck = {
  name: "floppy reads and writes a FAT image, which then passes fsck, and sees the next disk",
  cards: [
    {
      name: "fdc",
      card: {
        id: "TST0004",
        devices: [
          { id: "PNP0700", resources: [{ io: "0x3f0-0x3f5" }, { irq: [6] }, { dma: [2] }] },
        ],
      },
    },
  ],
  async run(guest) {
    const { shell, pc } = guest;
    const controller = pc.chip("fdc", "floppy");
    // Once the card is on, it hides v86's own controller, which Linux would call an S82078B.
    const device = `/sys/bus/pnp/devices/00:0${pc.isaPnpCard("fdc").csn}.00`;
    assert.equal(await shell.run(`echo activate >${device}/resources`), "");
    await copyThrough(guest, "/dev/fd0", ["-f", "1440"], async (image) => {
      controller.insert(image);
      const log = await shell.run(
        "load floppy floppy=0,4,cmos; until [ -e /dev/fd0 ]; do usleep 10000; done; dmesg | tail",
      );
      assert.match(log, /FDC 0 is a .*82077/);
    });
    assert.ok((await interruptCount(guest, "floppy")) > 0, "no interrupt was counted");

    // Linux has to notice the change, find the other data rate, and respect the tab.
    controller.insert(new Uint8Array(720 * 1024).fill(0x37), { writeProtected: true });
    // In its first five minutes, a 32-bit kernel finds a change only when a read fails.
    const read = "head -c 4 /dev/fd0";
    assert.equal(await shell.run(`${read} 2>/dev/null || ${read} || dmesg | tail`), "7777");
    assert.match(await shell.run("echo >/dev/fd0"), /Read-only file system/);
  },
};

const ataResources = [{ io: "0x168-0x16f" }, { io: "0x36e-0x36f" }, { irq: [10] }];

export const ataCheck: DriverCheck = {
  name: "pata_isapnp reads and writes a FAT image, which then passes fsck",
  cards: [
    { name: "ide", card: { id: "TST0005", devices: [{ id: "PNP0600", resources: ataResources }] } },
  ],
  async run(guest) {
    const { shell, pc } = guest;
    await copyThrough(guest, "/dev/sda", ["-t", "16", "-h", "16", "-s", "63"], async (image) => {
      pc.chip("ide", "ata").insert(image);
      const wait = "for try in $(seq 600); do [ -e /dev/sda ] && break; usleep 50000; done";
      const log = await shell.run(`load sd_mod; load pata_isapnp; ${wait}; dmesg | tail -20`);
      assert.match(log, /ATA-4: plugbus virtual disk/);
      assert.doesNotMatch(log, /ata1.*(failed|error)/i);
    });
    assert.ok((await interruptCount(guest, "pata_isapnp.*")) > 0, "no interrupt was counted");
  },
};
