import type { Tag } from "@plugbus/pnp-format";

export const CARD_KINDS = [
  "sound",
  "midi",
  "input",
  "network",
  "storage",
  "serial",
  "parallel",
  "video",
  "memory",
  "industrial",
  "other",
] as const;
export type CardKind = (typeof CARD_KINDS)[number];

/** How a setting is changed. A `program` stores it on the card; a `driver` sets it at each boot. */
export const SET_BY = ["jumpers", "switches", "program", "driver", "bios"] as const;
export type SetBy = (typeof SET_BY)[number];

/** First addresses: a list, or the range of a bank of address switches. */
export type Addresses =
  readonly number[] | { readonly min: number; readonly max: number; readonly step: number };

/** The first address, IRQ or DMA channel that a jumper selects. */
export type JumperValue = number | "off";

/** A port range that keeps its distance from the range that a jumper moves. */
export interface LinkedRange {
  readonly offset: number;
  readonly size: number;
  /** A chip of its own that answers there, in place of the card's main chip. */
  readonly chip?: string | undefined;
}

/** One thing on a card that is set on its own. It has exactly one of `io`, `mem`, `irq` and `dma`. */
export interface JumperModel {
  readonly io?: Addresses | undefined;
  readonly mem?: Addresses | undefined;
  readonly irq?: readonly number[] | undefined;
  readonly dma?: readonly number[] | undefined;
  /** The length of the range. */
  readonly size?: number | undefined;
  /** Another length at some addresses. */
  readonly sizeAt?: Readonly<Record<number, number>> | undefined;
  readonly linked?: Readonly<Record<string, LinkedRange>> | undefined;
  /** It can be switched off. */
  readonly optional?: boolean | undefined;
  /** The value as shipped. */
  readonly factory?: JumperValue | undefined;
  /** Where no factory value is known: the value that drivers and emulators start with. */
  readonly usual?: JumperValue | undefined;
  /** The value that goes with each base by custom, as IRQ 3 does with COM2. */
  readonly usualByBase?: Readonly<Record<number, number>> | undefined;
  /** The only value that each base allows. */
  readonly followsBase?: Readonly<Record<number, number>> | undefined;
  readonly title?: string | undefined;
  /** What is printed on the card, or the name of its set-up program. */
  readonly label?: string | undefined;
  /** Where it differs from the card's. */
  readonly setBy?: SetBy | undefined;
  /** A chip of its own that answers at these ports, in place of the card's main chip. */
  readonly chip?: string | undefined;
}

interface Model {
  /** What `model:` takes in a description. */
  readonly name: string;
  readonly title: string;
  readonly kind: CardKind;
  readonly sources: readonly string[];
}

/** A card that is set by jumpers, switches or its own software. */
export interface CardModel extends Model {
  /** The width of its connector. */
  readonly width: 8 | 16;
  /** For a 16-bit card; left out, it is not known. */
  readonly worksIn8BitSlot?: boolean | undefined;
  /** How many address lines it looks at; 10 unless it is known to be more. */
  readonly decode?: 10 | 16 | undefined;
  readonly setBy: SetBy;
  /** The chip model at its ports, which are that chip's windows in the order of `jumpers`. */
  readonly chip?: string | undefined;
  readonly chipOptions?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** By name, with ports first, then memory, IRQs and DMA. The main port range is `base`. */
  readonly jumpers: Readonly<Record<string, JumperModel>>;
  /**
   * Its line for AUTOEXEC.BAT. `{irq}` is the value of a jumper or linked range, and `{a|b}` takes
   * b while a is off. A word in square brackets is dropped while its value is off; any other value
   * that is off drops the line. `{vector}` is a free software interrupt.
   */
  readonly dos?: string | undefined;
  readonly notes?: readonly string[] | undefined;
  /** The facts of this entry that no source confirms. */
  readonly unverified?: readonly string[] | undefined;
}

/** An ISA Plug and Play card: its ids, and the options of each logical device. */
export interface PnpModel extends Model {
  readonly id: string;
  readonly devices: readonly {
    /** Its own id, then the compatible ones. */
    readonly ids: readonly [string, ...string[]];
    readonly title: string;
    readonly resources: readonly Tag[];
  }[];
}
