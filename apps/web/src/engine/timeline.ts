import type { Kernel } from "@plugbus/driver-core";
import { IsaPnpTraceDecoder } from "@plugbus/isapnp-protocol";
import { hex } from "@plugbus/pnp-format";
import type { DmaTransfer, PortAccess, VirtualPc } from "@plugbus/virtual-pc";
import { count } from "../words.js";

export interface TimelineEntry {
  /** Microseconds since power-on. */
  readonly time: number;
  readonly kind: "port" | "irq" | "dma" | "log" | "hint" | "command";
  readonly device: string;
  readonly text: string;
}

/** Accesses to one register with nothing between them, as in polling or a sector's data. */
interface Run {
  readonly first: PortAccess;
  readonly register: string | undefined;
  readonly values: number[];
  length: number;
}

const ENTRIES_KEPT = 2000;
const VALUES_SHOWN = 8;

function describeRun({ first: { direction, port, width }, register, values, length }: Run): string {
  const name = register ? `${register} (${hex(port)})` : hex(port);
  const shown = values.map((value) => hex(value, width / 4)).join(" ");
  const rest = length > values.length ? ` … ${length} in all` : "";
  return `${direction} ${name} ${direction === "read" ? "→" : "←"} ${shown}${rest}`;
}

function describeTransfer(transfer: DmaTransfer): string {
  const { channel, length, direction, address, terminalCount } = transfer;
  const bytes = `${count(length, "byte")} ${direction.replace("-", " ")} at ${hex(address)}`;
  return `channel ${channel}: ${bytes}${terminalCount ? ", terminal count" : ""}`;
}

/** The latest events on a PC's bus and in its kernel's log, in the order that they happened. */
export class Timeline {
  readonly #entries: TimelineEntry[] = [];
  #pc: VirtualPc | undefined;
  #run: Run | undefined;
  #fall: TimelineEntry | undefined;
  #isaPnpTime = 0;
  readonly #isaPnp = new IsaPnpTraceDecoder(({ text }) =>
    this.#push({ time: this.#isaPnpTime, kind: "port", device: "ISA PnP", text }),
  );

  /** Call it before each boot. */
  watch(pc: VirtualPc, kernel: Kernel): void {
    this.#pc = pc;
    kernel.use(
      pc.on("access", (access) => {
        // An access is reported when it is over, and so after the fall of a line that it caused.
        const last = this.#entries.at(-1);
        const isCaused = last === this.#fall && last?.time === access.time;
        if (isCaused) this.#entries.pop();
        this.#fall = undefined;
        this.#access(pc, access);
        if (isCaused) this.add(last.kind, last.device, last.text);
      }),
    );
    kernel.use(pc.on("dma", (moved) => this.add("dma", moved.device, describeTransfer(moved))));
    kernel.use(pc.on("hint", ({ device, message }) => this.add("hint", device, message)));
    kernel.use(
      pc.on("interrupt", ({ line, level }) => {
        this.add("irq", "", `IRQ ${line} ${level ? "rises" : "falls"}`);
        this.#fall = level ? undefined : this.#entries.at(-1);
      }),
    );
    kernel.log.subscribe(({ level, text }) => {
      if (level !== "debug") this.add("log", "", text);
    });
  }

  add(kind: TimelineEntry["kind"], device: string, text: string): void {
    this.#flush();
    this.#push({ time: this.#pc?.host.clock.now() ?? 0, kind, device, text });
  }

  entries(): TimelineEntry[] {
    this.#flush();
    return this.#entries.slice(-ENTRIES_KEPT);
  }

  #access(pc: VirtualPc, access: PortAccess): void {
    const { port, direction, width, value } = access;
    const run = this.#run;
    const register = pc.registerName(port, direction);
    const { first } = run ?? {};
    const isSameAccess = first?.port === port && first.direction === direction;
    if (run && isSameAccess && first.width === width && run.register === register) {
      if (run.length++ < VALUES_SHOWN) run.values.push(value);
      return;
    }
    this.#endRun();
    if (width === 8 && this.#isaPnp.push(access)) {
      this.#isaPnpTime = access.time;
      return;
    }
    this.#isaPnp.flush();
    this.#run = { first: access, register, values: [value], length: 1 };
  }

  #endRun(): void {
    const run = this.#run;
    if (!run) return;
    this.#run = undefined;
    const device = run.first.devices.join(", ") || "nobody";
    this.#push({ time: run.first.time, kind: "port", device, text: describeRun(run) });
  }

  #flush(): void {
    this.#endRun();
    this.#isaPnp.flush();
  }

  #push(entry: TimelineEntry): void {
    if (this.#entries.push(entry) > 2 * ENTRIES_KEPT) this.#entries.splice(0, ENTRIES_KEPT);
  }
}
