/** A 16-bit word, or a far pointer to a buffer that the callee may read and fill. */
export type BiosArgument = number | Uint8Array;

/** Calls into code in the BIOS ROM. */
export interface BiosCalls {
  /** False on a host that cannot run the ROM's code, so that there is no use in searching it. */
  readonly callable?: boolean | undefined;
  /**
   * Calls the code at a physical address and returns its status word. Arguments come in the order
   * of the C prototype, function number first, without the segment selectors.
   */
  call(entry: number, args: readonly BiosArgument[]): number;
}

/** What an ACPI object evaluates to: an integer, a string, a buffer or a package. */
export type AcpiValue = number | string | Uint8Array | readonly AcpiValue[];

/** An ACPI namespace behind whatever evaluates its objects. */
export interface AcpiNamespace {
  /** The paths of the device nodes, in namespace order. */
  devices(): readonly string[];
  /** Whether a device has an object such as `_SRS`. */
  has(path: string, name: string): boolean;
  /** Evaluates an object of a device. Throws if it is absent or its method fails. */
  evaluate(path: string, name: string, ...args: readonly AcpiValue[]): AcpiValue | undefined;
}
