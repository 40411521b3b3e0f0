export type FaultCode =
  | "truncated"
  | "identifier-checksum"
  | "data-checksum"
  | "invalid-tag"
  | "unknown-tag"
  | "tag-length"
  | "misplaced-tag"
  | "missing-end-tag"
  | "invalid-priority"
  | "no-devices"
  | "node-size";

/** Something wrong in a card's or a BIOS's bytes. Readers report faults and carry on. */
export interface Fault {
  readonly code: FaultCode;
  /** Counted from the start of the bytes that the reader was given. */
  readonly offset: number;
  readonly message: string;
}
