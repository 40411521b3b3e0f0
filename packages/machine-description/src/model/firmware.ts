import type { ChipSetting, Wishes } from "./device.js";

export interface BiosNodeEntry extends Wishes {
  /** One raw device node, as it is before any next-boot setting is applied. */
  readonly bytes: Uint8Array;
  readonly chip?: ChipSetting;
  /** The status codes with which the BIOS refuses to get or to set this node. */
  readonly fails?: { readonly get?: number | undefined; readonly set?: number | undefined };
}

/** A docking station. Nodes with the dock flag are there only while it is plugged in. */
export interface DockEntry {
  readonly plugged: boolean;
  /** The station's product id, which the BIOS calls its location. */
  readonly id: string;
  readonly serial: number;
  readonly capabilities: number;
}

/** The non-volatile store for Extended System Configuration Data. */
export interface EscdEntry {
  /** How many bytes it can hold. */
  readonly size: number;
  /** What it holds until something is written; no bytes stand for an ESCD with no boards. */
  readonly bytes: Uint8Array;
}

export interface PnpBiosDescription {
  /** In rising order of their handles, which are all different. */
  readonly nodes: readonly BiosNodeEntry[];
  /** The file that keeps next-boot settings and the ESCD, as written in the description. */
  readonly nvram?: string | undefined;
  readonly dock?: DockEntry | undefined;
  readonly escd: EscdEntry;
  /** The numbers of the functions that the BIOS supports; left out, all of them. */
  readonly functions?: readonly number[] | undefined;
}

export interface AcpiDeviceEntry extends Wishes {
  /** Its place in the namespace, such as `\_SB.COM1`. Unique in the machine. */
  readonly path: string;
  /** _HID, then each _CID. */
  readonly ids: readonly [string, ...string[]];
  /** _DDN. */
  readonly name?: string | undefined;
  /** Bits 0 and 1 of _STA at power-on. */
  readonly present: boolean;
  readonly enabled: boolean;
  /** The resource template that _CRS gives at power-on. */
  readonly crs: Uint8Array;
  /** The resource template that _PRS gives. */
  readonly prs?: Uint8Array | undefined;
  /** Which of these optional methods it has. */
  readonly methods: readonly ("_STA" | "_SRS" | "_DIS")[];
  /** The names of the objects whose evaluation fails. */
  readonly fails: readonly string[];
  readonly chip?: ChipSetting;
}

export interface AcpiDescription {
  readonly devices: readonly AcpiDeviceEntry[];
}
