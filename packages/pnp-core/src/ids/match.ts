import { KernelError } from "@plugbus/driver-core";

const ID_LENGTH = 7;
const VENDOR_LENGTH = 3;
const ID_PATTERN = /^(ANYDEVS|[@-~][@-_]{2}[0-9a-fA-FX]{4})$/;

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

/** Refuses a table entry that could never match, which Linux passes over in silence. */
export function checkIdPatterns(driver: string, patterns: readonly unknown[]): void {
  for (const id of patterns) {
    if (typeof id === "string" && ID_PATTERN.test(id)) continue;
    const problem =
      typeof id === "string"
        ? `${JSON.stringify(id)} is not three capitals and four hex digits or X`
        : 'an id is missing; write each row of the table like { id: "PNP0501" }';
    throw new KernelError("EINVAL", `${driver}: ${problem}`, { driver, id });
  }
}
