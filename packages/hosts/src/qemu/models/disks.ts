import { readFileSync } from "node:fs";
import { hex } from "@plugbus/pnp-format";
import type { DescribedDevice } from "../described.js";
import type { QemuSetup } from "../setup.js";
import { irqOf, startsOf, type Model } from "./model.js";

const FLOPPY_DMA = 2;
const EROFS = 30;
const COMMAND_PORTS = 8;
const CONTROL_OFFSET = 0x206;
/** The board's own IDE channels, which are always there. */
const IDE_CHANNELS = [
  { base: 0x1f0, irq: 14 },
  { base: 0x170, irq: 15 },
];

/**
 * QEMU works on a copy of an image. A writable one is replaced as a whole, so
 * that it is never left half-written. `suffix` picks the options of a second drive.
 */
function copyImage(
  { options }: DescribedDevice,
  setup: QemuSetup,
  suffix = "",
): { name: string; isWritable: boolean } | undefined {
  const image = options[`image${suffix}`];
  const original = typeof image === "string" ? setup.readMedium(image) : undefined;
  if (!original) return undefined;
  const { name, path } = setup.file(original);
  const isWritable = options[`writable${suffix}`] === true;
  if (isWritable) setup.keepImage(String(image), () => readFileSync(path));
  return { name, isWritable };
}

/** The board has one controller, which can be moved. */
export const floppy: Model = (device, setup) => {
  if (setup.nextIndex("floppy") > 0) return "it has only one floppy controller";
  const [port = 0] = startsOf(device, "io");
  const [dma = FLOPPY_DMA] = startsOf(device, "dma");
  const properties = { iobase: port & ~7, irq: irqOf(device), dma, fallback: 144 };
  for (const [name, value] of Object.entries(properties)) {
    setup.add("global", `isa-fdc.${name}=${value}`);
  }
  for (const [index, suffix] of ["", "2"].entries()) {
    const image = copyImage(device, setup, suffix);
    if (!image && index > 0) continue;
    const disk =
      image && `format=raw,file=${image.name},readonly=${image.isWritable ? "off" : "on"}`;
    setup.add("drive", "if=floppy", `index=${index}`, ...(disk ? [disk] : []));
  }
  return {};
};

export const ata: Model = (device, setup) => {
  const [base = 0, control = base + CONTROL_OFFSET] = startsOf(device, "io");
  if (setup.nextIndex(`ata at ${base}`) > 0) return `another disk is at ${hex(base)}`;
  const [irq] = startsOf(device, "irq");
  const channel = IDE_CHANNELS.findIndex(
    (each) => each.base === base && each.irq === (irq ?? each.irq),
  );
  const builtIn = channel >= 0;
  const id = `ata${base}`;
  if (!builtIn) {
    // One of the board's channels may be in the way.
    const ports = `iobase=${setup.forward(base, COMMAND_PORTS)},iobase2=${setup.forward(control, 1)}`;
    setup.add("device", "isa-ide", `id=${id}`, ports, `irq=${irqOf(device)}`);
  }

  const image = copyImage(device, setup);
  if (!image) return {};
  // QEMU's disk refuses a read-only file, so a layer below it makes every write fail.
  const file = image.isWritable
    ? `file=${image.name}`
    : `file.driver=blkdebug,file.image.filename=${image.name},` +
      `file.inject-error.0.event=write_aio,file.inject-error.0.iotype=write,file.inject-error.0.errno=${EROFS}`;
  setup.add(
    "drive",
    "if=none",
    `id=${id}-disk`,
    "format=raw",
    "cache=unsafe",
    "werror=report",
    file,
  );
  setup.add(
    "device",
    "ide-hd",
    `drive=${id}-disk`,
    `bus=${builtIn ? `ide.${channel}` : `${id}.0`}`,
  );
  return {};
};
