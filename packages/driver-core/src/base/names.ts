import { KernelError } from "./errors.js";

/** Refuses a name that cannot be one level of a path in /sys. */
export function checkName(kind: string, name: unknown): asserts name is string {
  if (typeof name === "string" && !/^\.{0,2}$|[/\n]/.test(name)) return;
  throw new KernelError("EINVAL", `${JSON.stringify(name)} cannot name a ${kind}`, { name });
}
