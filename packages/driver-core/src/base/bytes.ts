import { KernelError } from "./errors.js";

/** Unlike `instanceof`, this also recognises the arrays of another realm, such as a test's. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array).BYTES_PER_ELEMENT === 1;
}

/** Encodes text or copies bytes, so that the caller and the callee never share a buffer. */
export function copyBytes(data: string | Uint8Array): Uint8Array {
  if (typeof data === "string") return new TextEncoder().encode(data);
  // The `slice` of a Node buffer would make no copy.
  if (isBytes(data)) return Uint8Array.prototype.slice.call(data);
  throw new KernelError("EINVAL", "the data must be a string or a Uint8Array");
}
