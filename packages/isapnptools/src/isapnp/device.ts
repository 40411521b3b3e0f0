import { checkPortRange } from "@plugbus/isapnp-protocol";
import { hex, IsaPnpRegister, IsaPnpValue, printable } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import { irqLine } from "@plugbus/resource-solver";
import {
  MEM_SIZE,
  MEM_UNIT,
  portCountOf,
  registerOf,
  whyNoRegister,
  whyOutOfRange,
} from "../conf/ranges.js";
import type { Block, BlockKind, DeviceClause, Setting } from "../conf/syntax.js";
import { formatIdentity } from "../text/identity.js";
import { upperHexDigits } from "../text/words.js";
import type { Claims } from "./claims.js";
import { Verbosity } from "./session.js";
import type { KnownCard, Session } from "./session.js";

/** How PEEK labels each kind of block, and how many registers it reads. */
const PEEKS: Readonly<Record<BlockKind, { label: (index: number) => string; length: number }>> = {
  io: { label: (index) => `IO  ${index}`, length: 2 },
  irq: { label: (index) => `INT ${index}`, length: 2 },
  dma: { label: (index) => `DMA ${index}`, length: 1 },
  mem: { label: (index) => `MEM ${index}`, length: 8 },
  reg: { label: () => "-REG-", length: 1 },
  act: { label: () => "ACT  ", length: 1 },
};

/** Where the registers of a block lie, from its first. */
const Offset = { irqMode: 1, memMode: 2, memUpper: 3 } as const;
const MEM_MODE_BITS = 0x03;
const NO_BASE = 0xffff_ffff;
const IRQ_2_WARNING =
  "IRQ2 is not a valid selection, changing it to IRQ9 (See clarifications 4.6.2)";

/** Runs one LD clause on the card that is awake. */
export class DeviceRun {
  readonly #session: Session;
  readonly #claims: Claims;
  readonly #card: KnownCard;
  readonly #clause: DeviceClause;
  #name: string | undefined;
  #coversReadPort = false;
  /** What this clause has set, by index, for the activation line. */
  readonly #ports: number[] = [];
  readonly #lines: number[] = [];
  readonly #channels: number[] = [];

  constructor(session: Session, claims: Claims, card: KnownCard, clause: DeviceClause) {
    this.#session = session;
    this.#claims = claims;
    this.#card = card;
    this.#clause = clause;
  }

  run(): void {
    this.#select();
    for (const item of this.#clause.items) {
      this.#session.begin(item);
      if (item.type === "name") this.#name = item.text;
      else if (item.type === "activate") this.#activate(item.on);
      else this.#runBlock(item);
    }
  }

  #select(): void {
    const session = this.#session;
    const { logical } = this.#clause;
    session.begin(this.#clause);
    session.wire.selectDevice(logical & 0xff);
    if (!session.verifyDevice || session.wire.readData() === logical) return;
    // The conflict has had its warning, and what was read says nothing about this card.
    if (session.isDrownedOut(this.#card.csn)) return;
    session.complain("LD setting verify failed, this may not be a problem");
    session.complain("Try adding (VERIFYLD N) to the top of your script");
    session.fail(`card ${this.#card.csn} does not answer for logical device ${logical}`);
  }

  #activate(on: boolean): void {
    const session = this.#session;
    session.wire.write(IsaPnpRegister.activate, on ? 1 : 0);
    if (on && this.#coversReadPort) session.cardsOnReadPort.add(this.#card.csn);
    if (session.verbosity < Verbosity.activations || this.#name === undefined) return;
    const ports = Object.values(this.#ports).map((port) => `0x${upperHexDigits(port)}`);
    const words = [
      ...(ports.length > 0 ? [`${ports.length > 1 ? "Ports" : "Port"} ${ports.join(" ")};`] : []),
      ...this.#lines.filter((line) => line !== IsaPnpValue.noIrq).map((line) => `IRQ${line}`),
      ...this.#channels.filter((dma) => dma !== IsaPnpValue.noDma).map((dma) => `DMA${dma}`),
      `--- ${on ? "Enabled OK" : "Disabled"}`,
    ];
    session.write(`${this.#name}: ${words.join(" ")}\n`);
  }

  #runBlock(block: Block): void {
    const session = this.#session;
    const register = registerOf(block) ?? session.fail(whyNoRegister(block));
    for (const setting of block.settings) {
      session.begin(setting);
      const problem = whyOutOfRange(setting);
      if (problem !== undefined) session.fail(problem);
      this.#apply(setting, block, register);
    }
    if (block.kind === "io") this.#closePorts(block);
  }

  #apply({ type, value }: Setting, block: Block, register: number): void {
    const session = this.#session;
    const { wire } = session;
    switch (type) {
      case "io-base":
        this.#ports[block.index] = value;
        {
          wire.writeNumber(register, 2, value);
          return;
        }
      case "irq": {
        const line = irqLine(value);
        if (line !== value) session.report("Warning", IRQ_2_WARNING);
        this.#lines[block.index] = line;
        wire.write(register, line);
        this.#claim({ kind: "irq", start: line, size: 1 });
        return;
      }
      case "irq-mode": {
        wire.write(register + Offset.irqMode, value);
        return;
      }
      case "channel":
        this.#channels[block.index] = value;
        wire.write(register, value);
        {
          this.#claim({ kind: "dma", start: value, size: 1 });
          return;
        }
      case "mem-base":
        wire.writeNumber(register, 2, value / MEM_UNIT);
        {
          this.#claim({ kind: "mem", start: value, size: MEM_SIZE });
          return;
        }
      case "mem-upper": {
        wire.writeNumber(register + Offset.memUpper, 2, value / MEM_UNIT);
        return;
      }
      case "mem-mode":
        wire.write(register + Offset.memMode, value);
        session.needsAnswerFrom(this.#card.csn);
        if ((wire.readData() & MEM_MODE_BITS) === value) return;
        return session.fail("the card reads back another mode; try the other of U and R");
      case "poke": {
        wire.write(register, value);
        return;
      }
      case "peek": {
        this.#peek(block, register);
        return;
      }
      case "io-size":
      case "check":
        // These take effect at the end of the block, when the base is sure to be known.
        return;
    }
  }

  #claim(resource: Resource): void {
    const conflict = this.#claims.claim(resource);
    if (conflict !== undefined) this.#session.fail(conflict);
  }

  #peek({ kind, index }: Block, register: number): void {
    const session = this.#session;
    const { label, length } = PEEKS[kind];
    const bytes = Array.from({ length }, (_, offset) => session.wire.read(register + offset));
    if (session.verbosity < Verbosity.peeks) return;
    const device = `(${printable(formatIdentity(this.#card))})[${this.#clause.logical}]`;
    const digits = bytes.map((byte) => upperHexDigits(byte, 2)).join("");
    session.write(
      `Peek${device}[${hex(register, 2)}](${label(index)}) is 0x${digits}, (${bytes.join(",")})\n`,
    );
  }

  #closePorts(block: Block): void {
    const session = this.#session;
    session.begin({ keyword: "<IORESCHECK>", argument: "", ...block.end });
    const start = this.#ports[block.index];
    const size = portCountOf(block);
    const { readPort } = session.wire;
    this.#coversReadPort ||= start !== undefined && start <= readPort && readPort < start + size;
    const conflict =
      start === undefined ? undefined : this.#claims.claim({ kind: "io", start, size });
    const isChecked = block.settings.some(({ type }) => type === "check");
    const failure = isChecked ? this.#checkPorts(start, size) : undefined;
    const cause = conflict ?? failure;
    if (cause !== undefined) session.fail(cause);
  }

  /** Returns the cause if the I/O range check fails. */
  #checkPorts(start: number | undefined, size: number): string | undefined {
    const session = this.#session;
    session.needsAnswerFrom(this.#card.csn);
    if (session.wire.read(IsaPnpRegister.activate) !== 0) {
      session.report("Fatal", "IO range check attempted while device activated");
      return "CHECK needs an inactive device; put (ACT N) before it, or leave it out";
    }
    let cause = "CHECK needs a BASE";
    if (start !== undefined) {
      const failure = checkPortRange(session.wire, start, size);
      if (!failure) return undefined;
      const why =
        failure.actual === 0xff ? "the device does not answer there" : "another device is there";
      cause = `port ${hex(failure.port)} reads ${hex(failure.actual, 2)} for ${hex(failure.expected, 2)}: ${why}`;
    }
    const at = upperHexDigits(start ?? NO_BASE);
    session.report("Fatal", `IO range check failed for ${size} bytes of IO at ${at}`);
    return cause;
  }
}
