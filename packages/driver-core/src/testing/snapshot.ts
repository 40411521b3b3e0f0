import type { Kernel } from "../kernel.js";

function pathsBelow(kernel: Kernel, path: string): string[] {
  if (kernel.fs.lstat(path).kind !== "directory") return [path];
  return [path, ...kernel.fs.list(path).flatMap((name) => pathsBelow(kernel, `${path}/${name}`))];
}

/**
 * What a kernel has, one fact a line: devices, bindings, links, drivers, modules, held resources
 * and the nodes in /dev and /proc.
 */
export function snapshot(kernel: Kernel): string[] {
  const { fs } = kernel;
  return [
    ...kernel
      .describeDevices()
      .flatMap(({ path, driver, suppliers }) => [
        `device ${path}`,
        ...(driver === null ? [] : [`${path} bound to ${driver}`]),
        ...suppliers.map((supplier) => `${path} linked to ${supplier.path}`),
      ]),
    ...fs
      .list("/sys/bus")
      .flatMap((bus) => fs.list(`/sys/bus/${bus}/drivers`).map((name) => `driver ${bus}/${name}`)),
    ...fs.list("/sys/module").map((name) => `module ${name}`),
    ...kernel.held().map(({ owner, label }) => `${label} held by ${owner}`),
    ...["/dev", "/proc"].flatMap((path) => pathsBelow(kernel, path)),
  ];
}

/** The lines that occur more often in `after` than in `before`. */
export function newFacts(before: readonly string[], after: readonly string[]): string[] {
  const expected = new Map<string, number>();
  for (const line of before) expected.set(line, (expected.get(line) ?? 0) + 1);
  return after.filter((line) => {
    const left = expected.get(line) ?? 0;
    expected.set(line, left - 1);
    return left <= 0;
  });
}

/** Throws if `after` has a line that `before` has not, or has it more often, and lists those. */
export function assertNoLeaks(
  before: readonly string[],
  after: readonly string[],
  when = "",
): void {
  const leaks = newFacts(before, after);
  if (leaks.length > 0) throw new Error([`leaked${when && ` ${when}`}:`, ...leaks].join("\n  "));
}
