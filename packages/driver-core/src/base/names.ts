import { KernelError } from "./errors.js";

/** Refuses a name that cannot be one level of a path in /sys. */
export function checkName(kind: string, name: unknown): asserts name is string {
  const isDots = name === "" || name === "." || name === "..";
  if (typeof name === "string" && !isDots && !name.includes("/") && !name.includes("\n")) return;
  throw new KernelError("EINVAL", `${JSON.stringify(name)} cannot name a ${kind}`, { name });
}
