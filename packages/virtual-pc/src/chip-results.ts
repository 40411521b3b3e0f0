// Chip models may be a user's own, written without types, so what they return is checked.
import { type Chip, HardwareError } from "@plugbus/virtual-chips";

/** The sentence for a callback that returned the wrong kind of value. */
export function wrongResult(callback: string, expected: string, result: unknown): string {
  let kind = typeof result === "object" ? "an object" : `a ${typeof result}`;
  if (result === undefined || result === null) kind = "nothing";
  else if (Array.isArray(result)) kind = "an array";
  else if (result instanceof Promise) kind = "a promise";
  return `${callback} must return ${expected}, but it returned ${kind}`;
}

/** Passes on what a model's `create` returned, or throws EINVAL if that is no chip. */
export function checkedChip(modelName: string, created: unknown): Chip {
  const callback = `create of chip ${modelName}`;
  if (typeof created !== "object" || created === null || created instanceof Promise) {
    throw new HardwareError("EINVAL", wrongResult(callback, "the chip", created));
  }
  // A chip may do without the methods that nothing calls, as a memory-only one does without read8.
  const members = created as Record<string, unknown>;
  if (["read8", "write8", "reset"].some((name) => typeof members[name] === "function")) {
    return created as Chip;
  }
  throw new HardwareError("EINVAL", `${callback} must return a chip with read8, write8 and reset`);
}
