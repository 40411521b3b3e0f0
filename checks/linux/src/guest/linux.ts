import type { MachineDescription } from "@plugbus/machine-description";
import { attachCards } from "@plugbus/v86-cards";
import type { PortAccess, VirtualPc } from "@plugbus/virtual-pc";
import type { V86 } from "v86";
import type { GuestFiles } from "./downloads.js";
import { createEmulator, GuestShell, withinPatience } from "./emulator.js";

/** Linux, running with a description's cards. */
export interface Guest extends AsyncDisposable {
  readonly pc: VirtualPc;
  readonly shell: GuestShell;
}

/** Boots Linux from the reset vector. */
export async function coldBoot(files: GuestFiles, machine: MachineDescription): Promise<Guest> {
  const emulator = createEmulator(files);
  const { pc } = await attachCards(emulator, machine);
  const shell = new GuestShell(emulator);
  await shell.boot();
  return { pc, shell, [Symbol.asyncDispose]: () => emulator.destroy() };
}

/** A card that shows when the kernel starts to look for cards, and cannot be found itself. */
const LISTENER: MachineDescription = {
  cmdline: "",
  reserved: [],
  isa: [],
  isapnp: [{ label: "listener", source: "", rom: new Uint8Array(), plugged: true, devices: [] }],
};
const ATTEMPTS = 3;

/**
 * Most of a boot comes before the kernel looks for cards. This does that part once, and starts
 * each machine from there. One guest runs at a time.
 */
export class WarmLinux implements AsyncDisposable {
  readonly #emulator: V86;
  readonly #state: ArrayBuffer;
  /** The emulator takes a moment to stop, and these writes to the cards got through. */
  readonly #missed: readonly PortAccess[];

  private constructor(emulator: V86, state: ArrayBuffer, missed: readonly PortAccess[]) {
    this.#emulator = emulator;
    this.#state = state;
    this.#missed = missed;
  }

  static async start(files: GuestFiles): Promise<WarmLinux> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const emulator = createEmulator(files);
      const missed = await runToFirstAccess(emulator);
      // What the guest has read, unlike what it has written, cannot be done again for other cards.
      if (missed.every(({ direction }) => direction === "write")) {
        return new WarmLinux(emulator, await emulator.save_state(), missed);
      }
      await emulator.destroy();
    }
    throw new Error("The emulator did not stop before the kernel read from the cards.");
  }

  async boot(machine: MachineDescription): Promise<Guest> {
    const emulator = this.#emulator;
    await emulator.restore_state(this.#state);
    const cards = await attachCards(emulator, machine);
    const finish = async (): Promise<void> => {
      await emulator.stop();
      cards.detach();
    };
    for (const { port, value } of this.#missed) cards.pc.host.ports.write8(port, value);
    const shell = new GuestShell(emulator);
    await shell.boot().catch(async (error: unknown) => {
      await finish();
      throw error;
    });
    return { pc: cards.pc, shell, [Symbol.asyncDispose]: finish };
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#emulator.destroy();
  }
}

async function runToFirstAccess(emulator: V86): Promise<PortAccess[]> {
  using cards = await attachCards(emulator, LISTENER);
  const accesses: PortAccess[] = [];
  const stopped = new Promise<void>((resolve) => {
    cards.pc.on("access", (access) => {
      if (accesses.push(access) === 1) resolve(emulator.stop());
    });
  });
  await emulator.run();
  await withinPatience(stopped, () => "it never looked for ISA PnP cards");
  return accesses;
}
