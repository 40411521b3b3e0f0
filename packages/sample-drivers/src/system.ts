import { errorCode, type Module } from "@plugbus/driver-core";
import { formatResource, pcResources } from "@plugbus/pc-resources";
import { pnpDriver, type BoundPnpDevice } from "@plugbus/pnp-core";
import type { Resource } from "@plugbus/pnp-format";

/** The ports below belong to the AT board's own devices, which the kernel knows already. */
const FIRST_SLOT_PORT = 0x100;

/** Sets aside the ports and memory that firmware lists as the mainboard's. It has no chip. */
export const system: Module = pnpDriver({
  name: "system",
  description: "Mainboard resources",
  ids: [{ id: "PNP0C01" }, { id: "PNP0C02" }],
  doNotChange: true,
  probe(device) {
    for (const resource of device.data.resources) {
      const { kind, start } = resource;
      if (kind === "mem" || (kind === "io" && start >= FIRST_SLOT_PORT)) reserve(device, resource);
    }
  },
});

function reserve(device: BoundPnpDevice, range: Resource): void {
  try {
    // Not busy: the driver of a chip inside the range may still claim its part.
    device.kernel
      .get(pcResources)
      .claim(device, range, { name: `pnp ${device.name}`, busy: false });
    device.log.info(`${formatResource(range)} has been reserved`);
  } catch (error) {
    // Firmware often lists a range twice, or one that cannot exist.
    const code = errorCode(error);
    if (code !== "EBUSY" && code !== "EINVAL") throw error;
    device.log.info(`${formatResource(range)} could not be reserved`);
  }
}
