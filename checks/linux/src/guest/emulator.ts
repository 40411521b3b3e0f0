import { createRequire } from "node:module";
import { V86, type V86Options } from "v86";
import type { GuestFiles } from "./downloads.js";
import { buildInitrd, type Members } from "./initrd.js";

const COMMAND_LINE = [
  // With no other firmware protocol and no PCI, ISA PnP is protocol 0 and few resources are busy.
  "acpi=off pci=off noapic nolapic",
  // The AT board's own devices as plugbus counts them, and the VGA ports, which Linux lists but
  // would hand out all the same.
  "pnp_reserve_io=0,0x100,0x3c0,0x20 pnp_reserve_irq=13",
  // For speed.
  "nokaslr mitigations=off tsc=reliable cryptomgr.notests=1 audit=0 quiet",
  "printk.time=0 rdinit=/init",
].join(" ");

/** Generous, for a busy machine. */
const PATIENCE_MS = 300_000;
const END_OF_ANSWER = "@@done\n";

function image(bytes: Buffer): { buffer: ArrayBuffer } {
  return { buffer: new Uint8Array(bytes).buffer };
}

/** What a guest needs beyond the usual. */
export interface GuestExtras {
  readonly members?: Members;
  readonly commandLine?: string;
  readonly memoryMiB?: number;
}

/** An emulator that is loading Linux, but not yet running. It has no network of any kind. */
export function createEmulator(files: GuestFiles, extras: GuestExtras = {}): V86 {
  const { members, commandLine = "", memoryMiB = 128 } = extras;
  return new V86({
    wasm_path: createRequire(import.meta.url).resolve("v86/build/v86.wasm"),
    bios: image(files.bios),
    vga_bios: image(files.vgaBios),
    bzimage: image(files.kernel),
    initrd: image(buildInitrd(files, members)),
    cmdline: `${COMMAND_LINE} ${commandLine}`.trim(),
    memory_size: memoryMiB << 20,
    net_device: { type: "none" } as unknown as NonNullable<V86Options["net_device"]>,
    disable_speaker: true,
    acpi: false,
    autostart: false,
  });
}

export async function withinPatience<Result>(
  work: Promise<Result>,
  what: () => string,
  patienceMs = PATIENCE_MS,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`The guest hung: ${what()}`)), patienceMs);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** The shell in the guest. Text is one character a byte. */
export class GuestShell {
  readonly #emulator: V86;
  readonly #patienceMs: number;

  constructor(emulator: V86, patienceMs = PATIENCE_MS) {
    this.#emulator = emulator;
    this.#patienceMs = patienceMs;
  }

  /** Lets the guest run until its shell is up. */
  async boot(): Promise<void> {
    const ready = this.#answer();
    await this.#emulator.run();
    await ready;
  }

  /** Returns what the commands printed, errors included. They must not read standard input. */
  run(commands: string): Promise<string> {
    const answer = this.#answer();
    this.#emulator.serial0_send(`${commands}\necho "${END_OF_ANSWER.trim()}"\n`);
    return answer;
  }

  async #answer(): Promise<string> {
    let text = "";
    let finish: (answer: string) => void;
    const answer = new Promise<string>((resolve) => (finish = resolve));
    const take = (byte: number): void => {
      text += String.fromCharCode(byte);
      if (byte === 0x0a && text.endsWith(END_OF_ANSWER))
        finish(text.slice(0, -END_OF_ANSWER.length));
    };
    this.#emulator.add_listener("serial0-output-byte", take);
    try {
      return await withinPatience(
        answer,
        () => `its last words were ${JSON.stringify(text.slice(-500))}`,
        this.#patienceMs,
      );
    } finally {
      this.#emulator.remove_listener("serial0-output-byte", take);
    }
  }
}
