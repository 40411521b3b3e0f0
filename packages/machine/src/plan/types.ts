import type { SetUpAdvice } from "@plugbus/catalogue";
import type { Change, DeviceAddress } from "@plugbus/machine-description";
import type { Resource } from "@plugbus/pnp-format";
import type { Shortage } from "@plugbus/resource-solver";

export interface PlanOptions {
  /** Correct the options of known cards, as the kernel does. True by default. */
  readonly quirks?: boolean | undefined;
  /** With "first-fit" the plan is what Linux would do, its mistakes included. By default it follows `pnp.allocator`. */
  readonly allocator?: "solver" | "first-fit" | undefined;
  /** The solver's work budget. Explanations get as much again, and suggestions a part of it. */
  readonly budget?: number | undefined;
  /** False leaves jumpers and firmware settings as they are, which gives the machine that boots. */
  readonly moves?: boolean | undefined;
  /** The stored next-boot settings of the PnP BIOS, as for a boot. A plan never changes them. */
  readonly nvram?: { load(): string | undefined } | undefined;
  /** False saves the work of finding suggestions. */
  readonly suggestions?: boolean | undefined;
}

/** Edits after which a device works, as planning again has shown. */
export interface Suggestion {
  readonly text: string;
  readonly changes: readonly Change[];
  /** How many more devices work afterwards: 0 or less if others are given up for this one. */
  readonly gain: number;
}

/** A resource and who has it. */
export interface MapEntry extends Resource {
  readonly holder: string;
  /** The holder's index in `Plan.devices`, or null for the board and for reservations. */
  readonly device: number | null;
  /** These ports also answer every 0x400 ports higher. */
  readonly aliased: boolean;
  readonly conflict: boolean;
}

/** Holders of overlapping resources that the plan cannot move apart. */
export interface Conflict {
  readonly text: string;
  /** Indexes in `Plan.map`. The first conflicts with each of the others. */
  readonly entries: readonly number[];
  readonly alias: boolean;
}

/** A resource that several things use as the machine is set now, whether or not the plan mends it. */
export interface ContestedResource {
  readonly resource: Resource;
  /** Indexes in `Plan.devices`. */
  readonly devices: readonly number[];
  /** All who use it, the board and reservations included. */
  readonly holders: readonly string[];
  readonly text: string;
}

/** One setting to change. Null stands for "off". */
export interface ChecklistStep {
  readonly from: Resource | null;
  readonly to: Resource | null;
  /** What is printed beside the jumper, if that is known. */
  readonly jumper: string | null;
  readonly text: string;
}

/** All that the owner has to change on one card or board device. */
export interface ChecklistItem {
  /** An index in `Plan.devices`: the first device of the card that changes. */
  readonly device: number;
  readonly label: string;
  readonly method: "jumpers" | "set-up program" | "BIOS" | "EISA configuration utility";
  readonly steps: readonly ChecklistStep[];
  /** The same as edits of the description. */
  readonly changes: readonly Change[];
}

/** The devices and the held resources that cannot all coexist. Without any one, the rest could. */
export interface Cause {
  /** Indexes in `Plan.devices`, the device that is left out among them. */
  readonly devices: readonly number[];
  /** Indexes in `Plan.map`. */
  readonly entries: readonly number[];
  readonly shortage: Shortage | null;
}

export interface PlannedDevice {
  /** The kernel's name for it; for a jumpered card, the description's. */
  readonly name: string;
  /** What sentences call it. */
  readonly label: string;
  /** What it is, for a table. */
  readonly title: string;
  readonly ids: readonly string[];
  readonly address: DeviceAddress;
  /** The card's index in `isapnp`; null for other devices. */
  readonly entry: number | null;
  readonly logical: number | null;
  /**
   * "off" means that the device is skipped, or that the firmware keeps it disabled. Neither is a
   * failure.
   */
  readonly status: "configured" | "off" | "left-out" | "conflict" | "damaged";
  readonly configured: boolean;
  /** The dependent set; null if it has none, and for a jumpered card. */
  readonly set: number | null;
  /** In the order of its descriptors. A device in conflict holds its resources all the same. */
  readonly resources: readonly Resource[];
  /** Why it is not configured. */
  readonly reason: string | null;
  readonly cause: Cause | null;
  /** What to do to get it from where it is now to `resources`, such as moving a jumper. */
  readonly instruction: string | null;
  /** The best first. */
  readonly suggestions: readonly Suggestion[];
  /** For a card that is compatible with the Sound Blaster: its `SET BLASTER=` line. */
  readonly blaster: string | null;
}

/** The result of planning a machine. It is plain data, which can be serialised as JSON. */
export interface Plan extends SetUpAdvice {
  /** It is proved that no plan is better. */
  readonly optimal: boolean;
  /** The time to find and prove it, without reading the cards or explaining. */
  readonly solveMs: number;
  readonly devices: readonly PlannedDevice[];
  /** Every device is configured or off, and there are no conflicts or other faults. */
  readonly complete: boolean;
  /** Null if there is no ISA PnP card, or no port is free. */
  readonly readPort: number | null;
  /** By kind, then by start. */
  readonly map: readonly MapEntry[];
  readonly conflicts: readonly Conflict[];
  readonly contested: readonly ContestedResource[];
  readonly checklist: readonly ChecklistItem[];
  /** What is wrong beyond any one device, such as two cards with one serial number. */
  readonly faults: readonly string[];
  /** The values that DOS programs assume and that a device had to give up. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
