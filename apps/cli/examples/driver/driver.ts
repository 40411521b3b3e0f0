// The driver: each read of /dev/temperature takes one measurement.
import { Completion, KernelError, Mutex } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpDriver } from "@plugbus/pnp-core";
import { CHIP_ID, IDENTITY, RESULT, START, thermometer } from "./card.js";

/** --driver adds these chips to the machine. */
export const chips = [thermometer];

export default pnpDriver({
  name: "thermometer",
  ids: [{ id: "PLB0201" }],
  // Whatever a probe takes through `device` is given back when the driver leaves.
  probe(device) {
    const ports = device.ports(0);
    if (ports.read8(IDENTITY) !== CHIP_ID) throw new KernelError("ENODEV", "not a thermometer");

    let degrees = 0;
    const measured = new Completion();
    device.irq(0, () => {
      degrees = ports.read8(RESULT);
      measured.complete();
    });

    // The chip takes one measurement at a time.
    const chipInUse = new Mutex();
    registerMisc(device, {
      name: "temperature",
      open: () => ({
        read: (_length, call) =>
          chipInUse.run(call, async () => {
            measured.reinit();
            ports.write8(START, 1);
            await measured.wait(call, { timeout: 100_000 });
            return `${degrees}\n`;
          }),
      }),
    });
  },
});
