// Reading a whole disk through the sample drivers: on our chips, on QEMU's, and as a plain copy.
// Each figure is the best of five runs. QEMU takes minutes over 32 MiB, so it gets one run of the
// hard disks, and --quick leaves out the large one.
import { spawnSync } from "node:child_process";
import { createHash, randomFillSync } from "node:crypto";
import { openQemu } from "@plugbus/hosts";
import { bootMachine } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";

const runs = 5;
const KiB = 1024;
const blockSize = 64 * KiB;

const drives = {
  fd0: "{ id: PNP0700, current: [io: 0x3f0-0x3f5, io: 0x3f7, irq: 6, dma: 2], chip: { name: floppy, image: disk } }",
  hda: "{ id: PNP0600, current: [io: 0x1f0-0x1f7, io: 0x3f6, irq: 14], chip: { name: ata, image: disk } }",
};
type Node = keyof typeof drives;

interface Reading {
  readonly milliseconds: number;
  /** What the process held at the end, beyond what it held before the machine was built. */
  readonly extraBytes: number;
}

function memoryInUse(): number {
  // Buffers that one collection finds dead are counted until the next.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Times the reads alone, and checks what they gave. */
async function timeReads(
  image: Uint8Array,
  read: (position: number) => Promise<Uint8Array> | Uint8Array,
): Promise<number> {
  const hash = createHash("sha256");
  let milliseconds = 0;
  for (let position = 0; position < image.length; position += blockSize) {
    const started = performance.now();
    const block = await read(position);
    milliseconds += performance.now() - started;
    hash.update(block);
  }
  if (!hash.digest().equals(createHash("sha256").update(image).digest())) {
    throw new Error("what was read differs from the image");
  }
  return milliseconds;
}

/** Opening a floppy starts its motor, which takes real time on QEMU, so that is left out. */
async function readDisk(node: Node, image: Uint8Array, onQemu: boolean): Promise<Reading> {
  const before = memoryInUse();
  const description = readDescription(`{ version: 1, pnpbios: { nodes: [${drives[node]}] } }`);
  const files = { read: () => image };
  await using machine = await bootMachine(description, {
    files,
    host: onQemu ? openQemu : undefined,
  });
  await using file = await machine.kernel.fs.open(`/dev/${node}`);
  const milliseconds = await timeReads(image, () => file.read(blockSize));
  return { milliseconds, extraBytes: memoryInUse() - before };
}

async function repeat<T>(count: number, run: () => Promise<T>): Promise<T[]> {
  const results = [];
  for (let done = 0; done < count; done++) results.push(await run());
  return results;
}

const hasQemu = spawnSync("qemu-system-i386", ["--version"]).status === 0;
if (!hasQemu) console.log("qemu-system-i386 is not installed, so its columns are empty.");

async function measure(node: Node, kib: number, qemuRuns: number): Promise<object> {
  const image = randomFillSync(new Uint8Array(kib * KiB));
  const fastest = (readings: Reading[]): number =>
    Math.min(...readings.map(({ milliseconds }) => milliseconds));
  const readings = await repeat(runs, () => readDisk(node, image, false));
  const ours = fastest(readings);
  const copyBlock = (at: number): Uint8Array => image.slice(at, at + blockSize);
  const copy = Math.min(...(await repeat(runs, () => timeReads(image, copyBlock))));
  const qemu =
    hasQemu && qemuRuns > 0 && fastest(await repeat(qemuRuns, () => readDisk(node, image, true)));
  // The first run also loads code, and may free the last row's image.
  const extraBytes = Math.max(...readings.slice(1).map((reading) => reading.extraBytes));
  const round = (value: number): number => Number(value.toPrecision(3));
  return {
    disk: `${node}, ${kib} KiB`,
    "plugbus ms": round(ours),
    "ms per MiB": round((ours * KiB) / kib),
    "KiB beyond the image": Math.round(extraBytes / KiB),
    "copy ms": round(copy),
    "plugbus / copy": round(ours / copy),
    ...(qemu && {
      "QEMU ms": round(qemu),
      "QEMU / plugbus": round(qemu / ours),
    }),
  };
}

console.table([
  await measure("fd0", 1440, runs),
  await measure("hda", 2 * KiB, 1),
  await measure("hda", 8 * KiB, 0),
  await measure("hda", 32 * KiB, process.argv.includes("--quick") ? 0 : 1),
]);
