import type { DeviceInfo } from "@plugbus/driver-core";

function label({ name, driver, node, deferred, suppliers }: DeviceInfo): string {
  const notes = [
    driver === null ? "" : `[${driver}]`,
    node ?? "",
    suppliers.length > 0 ? `(needs ${suppliers.map((link) => link.name).join(", ")})` : "",
    deferred === null ? "" : `(deferred${deferred && `: ${deferred}`})`,
  ];
  return [name, ...notes.filter(Boolean)].join(" ");
}

/** Draws devices that come in tree order, each with its driver, node and what it waits for. */
export function deviceTree(devices: readonly DeviceInfo[]): string[] {
  const lastChild = new Map(devices.map(({ parent, path }) => [parent, path]));
  const stems = new Map<string | null, string>();
  return devices.map((device) => {
    if (device.parent === null) return label(device);
    const stem = stems.get(device.parent) ?? "";
    const isLast = lastChild.get(device.parent) === device.path;
    stems.set(device.path, stem + (isLast ? "    " : "│   "));
    return stem + (isLast ? "└── " : "├── ") + label(device);
  });
}
