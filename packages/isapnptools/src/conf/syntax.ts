import type { ResourceKind } from "@plugbus/pnp-format";
import type { Place } from "../text/source.js";

/** A keyword and its argument as they were written, which is how messages and DEBUG quote them. */
export interface Request extends Place {
  readonly keyword: string;
  readonly argument: string;
}

/** Picks a card by its serial number, or as the nth card with its id. */
export type CardSelector = { readonly id: string } & (
  { readonly serial: number } | { readonly nth: number }
);

export type SettingType =
  | "io-base"
  | "io-size"
  | "check"
  | "irq"
  | "irq-mode"
  | "channel"
  | "mem-base"
  | "mem-upper"
  | "mem-mode"
  | "poke"
  | "peek";

export interface Setting extends Request {
  readonly type: SettingType;
  /** For a mode, the register's value. 0 where the keyword takes no argument. */
  readonly value: number;
}

/** `reg` is any one register, and `act` the activation register as `(ACT (PEEK))` selects it. */
export type BlockKind = ResourceKind | "reg" | "act";

/** `(IO 0 ...)` and its like: a choice of registers, and what to do with them. */
export interface Block extends Request {
  readonly type: "block";
  readonly kind: BlockKind;
  readonly index: number;
  readonly settings: readonly Setting[];
  /** Its closing parenthesis. */
  readonly end: Place;
}

export type DeviceItem =
  | Block
  | (Request & { readonly type: "name"; readonly text: string })
  | (Request & { readonly type: "activate"; readonly on: boolean });

export interface DeviceClause extends Request {
  readonly logical: number;
  readonly items: readonly DeviceItem[];
}

export type CardStatement = Request & { readonly devices: readonly DeviceClause[] } & (
    | { readonly type: "csn"; readonly csn: number }
    | { readonly type: "configure"; readonly card: CardSelector }
  );

export type GlobalStatement = Request &
  (
    | { readonly type: "ignore-crc" | "wait-for-key" }
    | { readonly type: "verify-ld"; readonly on: boolean }
    | { readonly type: "verbosity" | "read-port"; readonly value: number }
    | { readonly type: "isolate"; readonly clear: boolean }
    | { readonly type: "identify"; readonly csn: number | "all" }
    | { readonly type: "identify-format"; readonly template: string }
    | { readonly type: "conflict"; readonly kind: ResourceKind; readonly fatal: boolean }
  );

export type Statement = CardStatement | GlobalStatement;
