const ID_LENGTH = 7;
const VENDOR_LENGTH = 3;

/** A row of a driver's id table. */
export interface PnpDeviceId<Data = unknown> {
  /** Such as `PNP0501`. `X` stands for any one of the four digits, and `ANYDEVS` for every id. */
  readonly id: string;
  /** Handed to `probe` when this row matches. */
  readonly data?: Data;
}

/** Whether an id fits a table entry. The vendor must be the same; digits may differ in case. */
export function matchesId(pattern: string, id: string): boolean {
  if (pattern === "ANYDEVS") return true;
  if (pattern.length !== ID_LENGTH || !id.startsWith(pattern.slice(0, VENDOR_LENGTH))) return false;
  for (let position = VENDOR_LENGTH; position < ID_LENGTH; position++) {
    const digit = pattern.charAt(position);
    if (digit !== "X" && digit.toLowerCase() !== id.charAt(position).toLowerCase()) return false;
  }
  return true;
}

export function hasId(device: { readonly ids: readonly string[] }, pattern: string): boolean {
  return device.ids.some((id) => matchesId(pattern, id));
}

/** Whether a table entry could match anything. */
export function isIdPattern(pattern: string): boolean {
  return pattern === "ANYDEVS" || /^[@-~][@-_]{2}[0-9a-fA-FX]{4}$/.test(pattern);
}
