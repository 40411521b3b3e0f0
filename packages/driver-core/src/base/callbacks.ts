import { isPromise } from "@plugbus/revocable";
import { KernelError } from "./errors.js";
import { ignoreOutcome } from "./registration.js";

/** Passes on the result of a callback that the kernel cannot wait for, and refuses a promise. */
export function synchronous<T>(result: T, callback: string): T {
  if (!isPromise(result)) return result;
  ignoreOutcome(result);
  const message = `${callback} must be synchronous, but it returned a promise`;
  throw new KernelError("EINVAL", message, { callback });
}

/** Calls a callback without waiting for it. Both a throw and a rejection go to `onError`. */
export function callReporting(callback: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = callback();
    if (isPromise(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}

/** The error for a callback that returned the wrong kind of value. */
export function wrongResult(callback: string, expected: string, result: unknown): KernelError {
  const message = `${callback} must return ${expected}, but it returned ${describeValue(result)}`;
  return new KernelError("EINVAL", message, { callback });
}

function describeValue(value: unknown): string {
  if (value === undefined) return "nothing";
  if (value === null) return "null";
  if (typeof value === "number") return `the number ${value}`;
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
