import { descriptionChecks } from "@plugbus/machine";
import type { DescriptionChecks, MachineDescription } from "@plugbus/machine-description";

function withoutChips(value: unknown, names: ReadonlySet<string>): unknown {
  if (Array.isArray(value)) return value.map((item) => withoutChips(item, names));
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]: [string, { name?: string } | null | undefined]) => [
      key,
      key === "chip" && names.has(member?.name ?? "") ? null : withoutChips(member, names),
    ]),
  );
}

/**
 * Reads a description that may name chips and drivers from the project's code, and leaves those out.
 * The page never runs that code, so only the sandbox can tell whether they exist.
 */
export function readWithoutOwnParts(
  read: (checks: DescriptionChecks) => MachineDescription,
): MachineDescription {
  const builtIn = descriptionChecks();
  const ownChips = new Set<string>();
  const description = read({
    ...builtIn,
    driver: () => undefined,
    chip(choice) {
      if (builtIn.chipWindows?.(choice)) return builtIn.chip?.(choice);
      ownChips.add(choice.name);
      return undefined;
    },
  });
  return {
    ...(withoutChips(description, ownChips) as MachineDescription),
    drivers: description.drivers?.filter((name) => builtIn.driver?.(name) === undefined),
  };
}
