/** The 64 Ki I/O ports of a PC. A port that nothing answers reads as all ones. */
export interface PortIo {
  read8(port: number): number;
  read16(port: number): number;
  read32(port: number): number;
  write8(port: number, value: number): void;
  write16(port: number, value: number): void;
  write32(port: number, value: number): void;
}

/** One step of `Host.batch`. Accesses are a byte wide. */
export type PortStep =
  | { readonly type: "write"; readonly port: number; readonly value: number }
  /** With `require`, the batch ends after this read unless the value has one of those bits. */
  | { readonly type: "read"; readonly port: number; readonly require?: number | undefined }
  | { readonly type: "delay"; readonly microseconds: number };
