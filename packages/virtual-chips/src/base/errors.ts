/** A request that the virtual hardware cannot meet. Recognise it by `code`. */
export class HardwareError extends Error {
  override readonly name = "HardwareError";
  readonly code: "EINVAL" | "ENOENT" | "EEXIST" | "ENODEV" | "ENOSYS" | "EIO";

  constructor(code: HardwareError["code"], message: string) {
    super(message);
    this.code = code;
  }
}

/** Checks a number that picks one of `count` axes, buttons or the like. */
export function checkIndex(what: string, index: number, count: number): void {
  if (!Number.isInteger(index) || index < 0 || index >= count) {
    throw new HardwareError("EINVAL", `${what} must be from 0 to ${count - 1}, not ${index}`);
  }
}
