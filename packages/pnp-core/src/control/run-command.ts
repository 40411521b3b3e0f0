import { KernelError } from "@plugbus/driver-core";
import type { DeviceRecord } from "../devices/device-record.js";
import { parseCommand, type Command } from "./parse-command.js";

const FOR_INACTIVE_DEVICES: readonly Command["verb"][] = ["auto", "fill", "clear", "set"];

/** Carries out a write to a device's `resources` file. */
export function runCommand(device: DeviceRecord, text: string): void {
  const { name, user } = device;
  if (user !== undefined) {
    device.log.info("in use; can't configure");
    const message = `${name} is in use by ${user}; unbind it first`;
    throw new KernelError("EBUSY", message, { device: name, holder: user });
  }
  const command = parseCommand(text);
  if (command) run(device, command);
}

function run(device: DeviceRecord, command: Command): void {
  const { configurator } = device;
  if (device.active && FOR_INACTIVE_DEVICES.includes(command.verb)) {
    // Linux lets these succeed on an active device, and scripts may count on that.
    device.log.warn(`is active, so "${command.verb}" changes nothing; disable it first`);
    return;
  }
  switch (command.verb) {
    case "disable":
      device.disable();
      break;
    case "activate":
      device.activate();
      break;
    case "auto":
      configurator.clear();
      device.activate();
      break;
    case "fill":
      device.assigning(() => configurator.fill());
      break;
    case "clear":
      configurator.clear();
      break;
    case "get":
      configurator.reread();
      break;
    case "set":
      configurator.keep(command.settings);
      break;
    case "manual":
      device.assigning(() => {
        if (command.mode === "static") configurator.storeSetForNextBoot(command.set);
        else configurator.activateSet(command.set);
      });
  }
}
