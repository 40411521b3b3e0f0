import type { AcpiNamespace, AcpiValue } from "@plugbus/host-io";
import type { AcpiDescription } from "@plugbus/machine-description";
import { HardwareError } from "@plugbus/virtual-chips";
import type { Board } from "../board.js";
import type { BoardDevices } from "../firmware/board-devices.js";
import { AcpiDevice, type SavedAcpiDevice } from "./device.js";

/** Fits ACPI firmware whose methods are built in, where a real one would have AML. */
export function addAcpi(
  board: Board,
  description: AcpiDescription,
  boardDevices: BoardDevices,
): AcpiNamespace {
  const devices = description.devices.map((entry) => new AcpiDevice(entry, boardDevices));
  const byPath = new Map(devices.map((device) => [device.path, device]));
  board.addPart("ACPI firmware", {
    powerOn: () => devices.forEach((device) => device.powerOn()),
    save: () => devices.map((device) => device.save()),
    restore(state) {
      (state as SavedAcpiDevice[]).forEach((saved, at) => devices[at]?.restore(saved));
    },
  });
  return {
    devices: () => [...byPath.keys()],
    has: (path, name) => byPath.get(path)?.objects.has(name) ?? false,
    evaluate(path, name, ...args): AcpiValue | undefined {
      const object = byPath.get(path)?.objects.get(name);
      if (!object) throw new HardwareError("ENOENT", `there is no object ${path}.${name}`);
      return object(...args);
    },
  };
}
