import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { coldBoot, guestFiles } from "@plugbus/linux-check";
import { bootMachine } from "@plugbus/machine";
import { type MachineDescription, readDescription } from "@plugbus/machine-description";
import { corpusPath, hasCorpus } from "@plugbus/test-corpus";

const CLI = resolve(import.meta.dirname, "../../../apps/cli/dist/main.js");
const CARDS = ["creative-ct4520.bin", "realtek-rtl8019as.bin"];
const BOOTS = 300;
const LINUX_BOOTS = 3;
const PROCESS_RUNS = 30;

const descriptionText = [
  "version: 1",
  "isapnp:",
  ...CARDS.map((file) => `  - rom: ${JSON.stringify(corpusPath("roms", file))}`),
].join("\n");

function median(times: readonly number[]): number {
  return times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;
}

function read(): MachineDescription {
  return readDescription(descriptionText, { readFile: (path) => readFileSync(path) });
}

/** Up to a kernel with its drivers bound. */
async function timePlugbus(describe: () => MachineDescription): Promise<number> {
  const start = performance.now();
  await using machine = await bootMachine(describe());
  const time = performance.now() - start;
  const unbound = machine.devices().filter(({ bus, driver }) => bus === "pnp" && driver === null);
  if (unbound.length > 0) throw new Error(`No driver took ${unbound[0]?.name ?? ""}.`);
  return time;
}

/** From a new emulator to a shell. Linux has found the cards by then, but loaded no driver. */
async function timeLinux(description: MachineDescription): Promise<number> {
  const files = guestFiles();
  const start = performance.now();
  await using guest = await coldBoot(files, description);
  const time = performance.now() - start;
  if (guest.pc.isaPnpCard(0).csn === 0) throw new Error("Linux did not find the cards.");
  return time;
}

async function repeat(count: number, measure: () => Promise<number>): Promise<number[]> {
  const times = [];
  for (let run = 0; run < count; run++) times.push(await measure());
  return times;
}

/** The commands take turns, so that a busy moment on the machine costs each of them alike. */
function timeProcesses(commands: readonly (readonly string[])[]): number[] {
  const times = commands.map((): number[] => []);
  for (let run = 0; run < PROCESS_RUNS; run++) {
    for (const [index, args] of commands.entries()) {
      const start = performance.now();
      execFileSync(process.execPath, args, { stdio: "pipe" });
      times[index]?.push(performance.now() - start);
    }
  }
  return times.map(median);
}

function printRow(name: string, milliseconds: number, ratio = ""): void {
  console.log(`${name.padEnd(46)}${milliseconds.toFixed(2).padStart(10)} ms  ${ratio}`.trimEnd());
}

function compareProcesses(): void {
  const folder = mkdtempSync(join(tmpdir(), "plugbus-boot-"));
  try {
    const [emptyFile, machineFile] = [join(folder, "empty.mjs"), join(folder, "machine.yaml")];
    writeFileSync(emptyFile, "");
    writeFileSync(machineFile, descriptionText);
    const [empty = NaN, cards = NaN, example = NaN] = timeProcesses([
      [emptyFile],
      [CLI, "boot", machineFile],
      [CLI, "boot", "486"],
    ]);
    const ratio = (time: number): string => `${(time / empty).toFixed(2)}x`;
    printRow("An empty Node process", empty);
    printRow("plugbus boot, the same two cards", cards, ratio(cards));
    printRow("plugbus boot 486", example, ratio(example));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function compareWithLinux(): Promise<void> {
  const description = read();
  const ours = await repeat(BOOTS, () => timePlugbus(() => description));
  const fromText = median(await repeat(BOOTS, () => timePlugbus(read)));
  const linux = median(await repeat(LINUX_BOOTS, () => timeLinux(description)));
  const ratio = (time: number): string => `${Math.round(linux / time)}x faster`;
  const [first = NaN] = ours;
  printRow(`Linux in v86, median of ${LINUX_BOOTS}`, linux);
  printRow(`plugbus in-process, median of ${BOOTS}`, median(ours), ratio(median(ours)));
  printRow("  with reading the description", fromText, ratio(fromText));
  printRow("  the first boot alone", first, ratio(first));
}

if (hasCorpus) {
  console.log(`Time to a booted machine with ${CARDS.join(" and ")}`);
  compareProcesses();
  await compareWithLinux();
} else {
  console.log("The boot benchmark needs the corpus. Set PLUGBUS_CORPUS.");
}
