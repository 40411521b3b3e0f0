import type { Host } from "@plugbus/host-io";
import type { MachineDescription } from "@plugbus/machine-description";
import { formatResource } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import type { DeviceInfo, VirtualPc } from "@plugbus/virtual-pc";
import { HostError } from "../errors.js";
import { asWired } from "./described.js";
import { ROM } from "./qtest.js";

/** cli, hlt, and a jump back to the hlt. The processor stops, and the devices are the kernel's. */
const HALT = [0xfa, 0xf4, 0xeb, 0xfd];
const RESET_VECTOR = 0xfff0;

/** QEMU's BIOS: the virtual PC's ROM, for its `$PnP` header, with a program that does nothing. */
export function haltingRom(pc: VirtualPc): Uint8Array {
  const rom = pc.host.memory.read(ROM.start, ROM.size);
  rom.set(HALT, RESET_VECTOR);
  return rom;
}

const listed = (resources: readonly Resource[]): string =>
  resources.map(formatResource).sort().join(", ");

/**
 * QEMU has no PnP BIOS, so the virtual PC's firmware answers. A call that would move a device away
 * from where QEMU has it is undone, and fails.
 */
export function firmwareOf(
  description: MachineDescription,
  pc: VirtualPc,
  placed: readonly DeviceInfo[],
): Pick<Host, "bios" | "acpi"> {
  const { bios, acpi } = pc.host;

  function withoutMoving<Result>(call: () => Result): Result {
    const before = pc.save();
    const result = call();
    for (const { name, resources } of pc.devices()) {
      const fixed = placed.find((device) => device.name === name);
      if (!fixed || resources.length === 0) continue;
      const [from, to] = [listed(fixed.resources), listed(asWired(resources, description))];
      if (from === to) continue;
      pc.restore(before);
      throw new HostError("EOPNOTSUPP", `QEMU cannot move ${name} from ${from} to ${to}`);
    }
    return result;
  }

  return {
    bios: { call: (entry, args) => withoutMoving(() => bios.call(entry, args)) },
    acpi: acpi && {
      devices: () => acpi.devices(),
      has: (path, name) => acpi.has(path, name),
      evaluate: (path, name, ...args) => withoutMoving(() => acpi.evaluate(path, name, ...args)),
    },
  };
}
