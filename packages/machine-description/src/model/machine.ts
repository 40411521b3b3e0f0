import type { BoardName } from "@plugbus/catalogue";
import type { Resource } from "@plugbus/pnp-format";
import type { IsaPnpCardEntry, JumperedCardEntry } from "./cards.js";
import type { EisaDescription } from "./eisa.js";
import type { AcpiDescription, PnpBiosDescription } from "./firmware.js";

/** A text file that a description names, already read and decoded. */
export interface NamedText {
  readonly file: string;
  readonly text: string;
}

/** A checked description, with the files that it names read in. Plain data throughout. */
export interface MachineDescription {
  readonly name?: string | undefined;
  readonly cmdline: string;
  /** In use by hardware that is not described. IRQ 2 here is the cascade. */
  readonly reserved: readonly Resource[];
  /** Left out, it is an AT. */
  readonly board?: BoardName | undefined;
  /** The jumpered cards, then the PCI cards, then the devices that the board usually has. */
  readonly isa: readonly JumperedCardEntry[];
  readonly isapnp: readonly IsaPnpCardEntry[];
  readonly pnpbios?: PnpBiosDescription | undefined;
  readonly acpi?: AcpiDescription | undefined;
  readonly eisa?: EisaDescription | undefined;
  /** The sample drivers to load; left out, all of them. */
  readonly drivers?: readonly string[] | undefined;
  /** An isapnp.conf to apply before the kernel looks for cards. */
  readonly isapnpConf?: NamedText | undefined;
  readonly pnpIds?: NamedText | undefined;
  readonly eisaIds?: NamedText | undefined;
  /** Doubtful values and how they were taken, each naming the file. */
  readonly warnings?: readonly string[] | undefined;
}
