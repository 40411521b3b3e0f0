import { IsaPnpValue } from "@plugbus/pnp-format";
import type { LogicalDevice, ResourceKind } from "@plugbus/pnp-format";
import { irqLine } from "@plugbus/resource-solver";
import { registerOf, whyNoRegister, whyOutOfRange } from "../conf/ranges.js";
import type { Block, DeviceClause, Setting, SettingType } from "../conf/syntax.js";
import type { Place } from "../text/source.js";
import { listed } from "../text/words.js";
import type { Findings } from "./findings.js";

/** A value that the file writes to one of a device's resource registers. */
export interface WrittenValue extends Place {
  readonly kind: ResourceKind;
  readonly index: number;
  readonly start: number;
  /** The block that it stands in. */
  readonly block: Block;
}

const KEYWORDS: Readonly<Record<ResourceKind, string>> = {
  io: "IO",
  irq: "INT",
  dma: "DMA",
  mem: "MEM",
};

const KINDS: Readonly<Partial<Record<SettingType, ResourceKind>>> = {
  "io-base": "io",
  irq: "irq",
  channel: "dma",
  "mem-base": "mem",
};

const SHOWN_LINES = 6;

/** `IO 0`, `INT 1` */
export function registerName({ kind, index }: Pick<WrittenValue, "kind" | "index">): string {
  return `${KEYWORDS[kind]} ${index}`;
}

/** Whether it is the value by which a register says "none". */
export function isNone({ kind, start }: WrittenValue): boolean {
  return start === (kind === "dma" ? IsaPnpValue.noDma : 0);
}

/** Everything that a file does to one logical device, however many clauses name it. */
export class WrittenDevice {
  readonly label: string;
  readonly device: LogicalDevice;
  /** The first clause that names it. */
  readonly place: Place;
  /** Its last ACT, if it has one. */
  activation: (Place & { readonly on: boolean }) | undefined;
  /** Some register is written by number, so that what the device ends up with is not known. */
  isPoked = false;
  readonly #writes = new Map<string, WrittenValue[]>();

  constructor(label: string, device: LogicalDevice, place: Place) {
    this.label = label;
    this.device = device;
    this.place = place;
  }

  /** What is left in the registers at the end. */
  finalValues(): WrittenValue[] {
    return [...this.#writes.values()].flatMap((writes) => writes.slice(-1));
  }

  record({ items }: DeviceClause, findings: Findings): void {
    for (const item of items) {
      if (item.type === "activate") this.activation = item;
      if (item.type !== "block") continue;
      if (registerOf(item) === undefined) findings.error(item, whyNoRegister(item));
      else for (const setting of item.settings) this.#recordSetting(item, setting, findings);
    }
  }

  #recordSetting(block: Block, setting: Setting, findings: Findings): void {
    const problem = whyOutOfRange(setting);
    if (problem !== undefined) {
      findings.error(setting, problem);
      return;
    }
    if (setting.type === "check" && this.activation?.on) {
      findings.error(setting, `${this.label}: CHECK fails once the device is active`);
    }
    if (setting.type === "poke" && isResourceRegister(block.index)) this.isPoked = true;
    const kind = KINDS[setting.type];
    if (kind === undefined) return;
    const { line, column, value } = setting;
    const start = kind === "irq" ? irqLine(value) : value;
    const written = { line, column, kind, index: block.index, start, block };
    const writes = this.#writes.get(registerName(written)) ?? [];
    writes.push(written);
    this.#writes.set(registerName(written), writes);
  }

  reportRepeats(findings: Findings): void {
    for (const [name, writes] of this.#writes) {
      const [first, second] = writes;
      if (!first || !second) continue;
      const lines = [...new Set(writes.slice(0, SHOWN_LINES).map(({ line }) => line))];
      const where = `${lines.length > 1 ? "lines" : "line"} ${listed(lines, "and")}`;
      const times = writes.length === 2 ? "twice" : `${writes.length} times`;
      const hint = this.#repeatHint(first, writes.length);
      findings.error(
        second,
        `${this.label}: ${name} is set ${times} (${where}), and only the last value stays; ${hint}`,
      );
    }
  }

  #repeatHint({ kind, index }: WrittenValue, count: number): string {
    const meant = Array.from({ length: Math.min(count, SHOWN_LINES) }, (_, offset) => ({
      kind,
      index: index + offset,
    }));
    const areFree = meant
      .slice(1)
      .every((next) => registerOf(next) !== undefined && !this.#writes.has(registerName(next)));
    return areFree
      ? `keep one, or did you mean ${listed(meant.map(registerName), "and")}?`
      : "keep one";
  }
}

function isResourceRegister(register: number): boolean {
  return register >= 0x40 && register <= 0x75;
}
