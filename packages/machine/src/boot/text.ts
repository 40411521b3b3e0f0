import type { LogEntry } from "@plugbus/driver-core";
import { formatResource } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import { formatTable } from "../table.js";
import type { DeviceSummary } from "./machine.js";

/** One line as dmesg shows it, with the virtual time in seconds. */
export function formatLogEntry({ time, text }: LogEntry): string {
  return `[${(time / 1e6).toFixed(6).padStart(12)}] ${text}`;
}

/** Consecutive resources of one kind share the kind's name: `io 0x220-0x22f 0x330-0x331, irq 5`. */
function formatResources(resources: readonly Resource[]): string {
  return resources
    .map((resource, index) => {
      const text = formatResource(resource);
      if (resources[index - 1]?.kind === resource.kind) return text.slice(resource.kind.length);
      return index === 0 ? text : `, ${text}`;
    })
    .join("");
}

export function formatDeviceTable(devices: readonly DeviceSummary[]): string {
  if (devices.length === 0) return "No devices.\n";
  const rows = devices.map(({ bus, name, ids, driver, nodes, resources }) => [
    bus,
    name,
    ids[0] ?? "-",
    driver ?? "-",
    nodes.map((node) => node.slice("/dev/".length)).join(",") || "-",
    formatResources(resources) || "-",
  ]);
  return formatTable([["BUS", "DEVICE", "ID", "DRIVER", "/DEV", "RESOURCES"], ...rows]);
}
