import { hexDigits, type DeviceOptions, type Resource } from "@plugbus/pnp-format";
import { cardModels } from "./catalogue.js";
import { choicesAt, jumpersOf, type Jumper } from "./jumpers.js";
import type { CardModel } from "./model.js";
import { blasterLayout, BlasterType, blasterTypeOf, isMidiPort } from "./sound-blaster.js";

/** A working device, known by its model, its chip or its Plug and Play ids. */
export interface WorkingDevice {
  /** The caller's number for it. */
  readonly index: number;
  /** The section of the description that it is in, and its place there. Logical devices share both. */
  readonly origin: "isa" | "pci" | "onboard" | "isapnp" | "pnpbios" | "acpi" | "eisa";
  readonly entry: number;
  readonly label: string;
  readonly resources: readonly Resource[];
  readonly model?: CardModel | undefined;
  readonly jumpers?: readonly Jumper[] | undefined;
  readonly chip?:
    | { readonly name: string; readonly options: Readonly<Record<string, unknown>> }
    | null
    | undefined;
  readonly ids?: readonly string[] | undefined;
  readonly options?: DeviceOptions | null | undefined;
}

type Values = Readonly<Record<string, Resource | undefined>>;

const FIRST_PACKET_VECTOR = 0x60;

/** DOS programs take hex with no prefix, memory as a segment, and the IRQ 2/9 pin as 2. */
function dosNumber({ kind, start }: Resource): string {
  if (kind === "irq") return `${start === 9 ? 2 : start}`;
  return kind === "dma"
    ? `${start}`
    : hexDigits(kind === "mem" ? start >>> 4 : start).toUpperCase();
}

/** Fills in a template of the form that `CardModel.dos` describes. */
function filled(template: string, values: Values, vector: number): string | null {
  const words = template.split(" ").flatMap((word) => {
    const optional = /^\[(.*)\]$/.exec(word)?.[1];
    const parts = (optional ?? word).split(/\{(.*?)\}/).map((part, at) => {
      if (at % 2 === 0) return part;
      if (part === "vector") return hexDigits(vector).toUpperCase();
      const name = part.split("|").find((key) => Object.hasOwn(values, key) && values[key]);
      const value = name === undefined ? undefined : values[name];
      return value ? dosNumber(value) : null;
    });
    if (!parts.includes(null)) return parts.join("");
    return optional === undefined ? null : [];
  });
  return words.includes(null) ? null : words.join(" ");
}

function modelValues(model: CardModel, resources: readonly Resource[]): Values {
  const jumpers = jumpersOf(model);
  const choices = choicesAt(jumpers, resources) ?? [];
  return Object.fromEntries(
    jumpers.flatMap(({ name }, at) =>
      [name, ...Object.keys(model.jumpers[name]?.linked ?? {})].map(
        (key, range) => [key, choices[at]?.[range]] as const,
      ),
    ),
  );
}

/** Finds the values by their shape, for a device that has no model to name them. */
function valuesByShape(
  { resources, options }: WorkingDevice,
  sameCard: readonly WorkingDevice[],
): Values {
  const nth = (kind: Resource["kind"], at: number): Resource | undefined =>
    resources.filter((resource) => resource.kind === kind)[at];
  const portOf = (matches: (ids: readonly string[]) => boolean): Resource | undefined =>
    sameCard.find(({ ids = [] }) => matches(ids))?.resources.find(({ kind }) => kind === "io");
  const { A, D, H, P } = blasterLayout(resources, options);
  return {
    base: nth("io", Math.max(A, 0)),
    irq: nth("irq", 0),
    dma: nth("dma", D),
    dma16: nth("dma", H),
    midi: nth("io", P) ?? portOf(isMidiPort),
    wavetable: portOf((ids) => ids.some((id) => /^CTL002[1-3]$/i.test(id))),
  };
}

function templateByShape({ chip, ids = [] }: WorkingDevice): string | undefined {
  if (chip) {
    const models = cardModels().filter((model) => model.chip === chip.name.toLowerCase());
    // Of these chips only "sb" has several kinds of line, and it is a 2.0 unless told otherwise.
    const { version = "2.01" } = chip.options;
    return (models.find((model) => model.chipOptions?.version === version) ?? models[0])?.dos;
  }
  const type = blasterTypeOf(ids);
  if (type !== undefined) {
    const high = type === BlasterType.sb16 ? " H{dma16|dma}" : "";
    return `SET BLASTER=A{base} I{irq} D{dma}${high} [P{midi}] [E{wavetable}] T${type}`;
  }
  const hasId = (id: string): boolean => ids.some((own) => own.toUpperCase() === id);
  const name = hasId("PNP80D6") ? "ne2000" : hasId("PNP80F7") ? "3c509" : undefined;
  return name && cardModels().find((model) => model.name === name)?.dos;
}

/**
 * The line for AUTOEXEC.BAT of each device, or null where it needs none: SET BLASTER,
 * SET ULTRASND or the packet driver. Each packet driver gets a software interrupt of its own.
 */
export function autoexecLines(devices: readonly WorkingDevice[]): (string | null)[] {
  let vector = FIRST_PACKET_VECTOR;
  return devices.map((device) => {
    const { model, resources, origin, entry } = device;
    const template = model ? model.dos : templateByShape(device);
    if (template === undefined) return null;
    const sameCard = devices.filter((other) => other.origin === origin && other.entry === entry);
    const values = model ? modelValues(model, resources) : valuesByShape(device, sameCard);
    const line = filled(template, values, vector);
    if (line !== null && template.includes("{vector}")) vector = nextVector(vector);
    return line;
  });
}

/** Passes over 0x67, which is the EMS driver's, and 0x70 to 0x77, which are IRQ 8 to 15. */
function nextVector(vector: number): number {
  if (vector === 0x66) return 0x68;
  return vector === 0x6f ? 0x78 : vector + 1;
}

const [UPPER_MEMORY, SYSTEM_ROM, PAGE] = [0xc0000, 0xf0000, 0x1000];

/** The line for CONFIG.SYS that keeps EMM386 out of these ranges; null if it uses none of them. */
export function emm386Line(held: readonly Resource[]): string | null {
  const excluded: { start: number; end: number }[] = [];
  for (const range of held.filter(({ kind }) => kind === "mem").sort((a, b) => a.start - b.start)) {
    const start = Math.max(Math.floor(range.start / PAGE) * PAGE, UPPER_MEMORY);
    const end = Math.min(Math.ceil((range.start + range.size) / PAGE) * PAGE, SYSTEM_ROM);
    const last = excluded.at(-1);
    if (start >= end) continue;
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else excluded.push({ start, end });
  }
  const segment = (start: number): string => dosNumber({ kind: "mem", start, size: 1 });
  const words = excluded.map(({ start, end }) => `X=${segment(start)}-${segment(end - 1)}`);
  return words.length > 0 ? `DEVICE=EMM386.EXE ${words.join(" ")}` : null;
}
