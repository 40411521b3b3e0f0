import type { Resource } from "@plugbus/pnp-format";
import type { Guest } from "../guest/linux.js";
import {
  CARD_FILES,
  DEVICE_FILES,
  type Observation,
  observeCards,
  PROTOCOL,
} from "./observation.js";

/** What the guest's own devices hold, without the two ports of ISA PnP itself. */
export async function busyResources({ shell }: Guest): Promise<Resource[]> {
  const files = await readFiles(shell, "/proc/ioports /proc/iomem /proc/interrupts /proc/dma");
  const ranges = (kind: "io" | "mem", text = ""): Resource[] =>
    [...text.matchAll(/^(\w+)-(\w+) : (?!isapnp)/gim)].map(([, first = "", last = ""]) => ({
      kind,
      start: parseInt(first, 16),
      size: parseInt(last, 16) - parseInt(first, 16) + 1,
    }));
  const numbers = (kind: "irq" | "dma", text = ""): Resource[] =>
    [...text.matchAll(/^ *(\d+):/gm)].map(([, start]) => ({ kind, start: Number(start), size: 1 }));
  return [
    ...ranges("io", files.get("/proc/ioports")),
    ...ranges("mem", files.get("/proc/iomem")),
    ...numbers("irq", files.get("/proc/interrupts")),
    ...numbers("dma", files.get("/proc/dma")),
  ];
}

/** Activates each device in order, and then reads everything that is compared. */
export async function observeLinux({ shell, pc }: Guest): Promise<Observation> {
  const paths = [
    ...CARD_FILES.map((name) => `${PROTOCOL}/*:*/${name}`),
    ...DEVICE_FILES.map((name) => `${PROTOCOL}/*:*/*:*/${name}`),
  ];
  // A device that cannot be activated shows as such in its resources.
  await shell.run(`for file in ${PROTOCOL}/*:*/*:*/resources; do echo activate >$file; done`);
  const observation = await readFiles(shell, paths.join(" "));
  observeCards(pc, observation);
  return observation;
}

/** One process for all the files, since starting one is slow in the guest. */
export async function readFiles(shell: Guest["shell"], patterns: string): Promise<Observation> {
  const output = await shell.run(`head -v -n 9999 ${patterns} 2>/dev/null; echo`);
  const text = new TextDecoder("windows-1252").decode(Buffer.from(output, "latin1"));
  const files = text.matchAll(/^==> (.*) <==\n([^]*?)\n(?===> |$(?![^]))/gm);
  return new Map([...files].map(([, path = "", contents = ""]) => [path, contents]));
}
