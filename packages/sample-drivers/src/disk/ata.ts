import { defineModule, KernelError, type MaybePromise, type Module } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import type { PcDevice } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { powerCallbacks, runWhileBound, type Chip } from "../support/chip.js";
import { describeIrq, jumperedIrq, listenIfWired, pnpIrq, type IrqWiring } from "../support/irq.js";
import { cardParameters, registerCards } from "../support/jumpered.js";
import { AtaChannel } from "./ata-channel.js";
import { AtaDisk } from "./ata-disk.js";
import { diskFile } from "./disk-file.js";

const PORT_COUNT = 8;
/** As from 0x1f0 to 0x3f6. */
const USUAL_CONTROL_OFFSET = 0x206;

/** IDE interfaces, on boards and on sound cards. /dev/hda, hdb and so on are their master disks. */
export const ata: Module = defineModule({
  name: "ata",
  description: "ATA disks, by programmed I/O",
  dependencies: [pnpCore],
  parameters: cardParameters(PORT_COUNT, "control", "irq"),
  init(module) {
    registerCards(module, (device, { base, control = base + USUAL_CONTROL_OFFSET, irq = 0 }) =>
      probe(device, base, control === 0 ? undefined : control, jumperedIrq(irq)),
    );
    module.use(
      module.kernel.get(pnpLayer).addDriver({
        ...powerCallbacks,
        name: "ata",
        ids: [{ id: "PNP0600" }],
        probe(device) {
          const base = device.resource("io", 0)?.start;
          if (base === undefined) throw new KernelError("ENODEV", "the device has no ports");
          return probe(device, base, device.resource("io", 1)?.start, pnpIrq(device));
        },
      }),
    );
  },
});

function probe(
  device: PcDevice,
  base: number,
  control: number | undefined,
  irq: IrqWiring,
): MaybePromise<Chip> {
  const channel = new AtaChannel(
    device,
    device.requestPorts(base, PORT_COUNT),
    // The port after it may be a floppy controller's.
    control === undefined ? undefined : device.requestPorts(control, 1),
  );
  const line = listenIfWired(device, irq, () => channel.interrupt());
  channel.usesInterrupts = line !== undefined;
  runWhileBound(device, channel);

  const place = `at ${hex(base)}, ${describeIrq(line)}`;
  if (channel.hasDisk()) return addDisk(device, channel, place);
  // The interface is only wires, so without a disk there is no chip that could be missed.
  device.log.info(`no disk ${place}`);
  return channel;
}

async function addDisk(device: PcDevice, channel: AtaChannel, place: string): Promise<Chip> {
  const { model, sectorCount } = await AtaDisk.find(channel, device.log);
  const name = freeDiskName(device);
  const { gate } = channel;
  registerMisc(device, {
    name,
    async open(call) {
      const disk = await gate.run(call, () => AtaDisk.find(channel, device.log));
      return {
        ...diskFile(disk, gate),
        release: () => device.signal.aborted || gate.run(device, () => disk.flush()),
      };
    },
  });
  device.log.info(`${name}: ${model}, ${sectorCount} sectors ${place}`);
  return channel;
}

function freeDiskName(device: PcDevice): string {
  const names = Array.from("abcdefghijklmnopqrstuvwxyz", (letter) => `hd${letter}`);
  const name = names.find((each) => !device.kernel.fs.exists(`/dev/${each}`));
  if (name === undefined) throw new KernelError("EBUSY", "/dev/hda to /dev/hdz are all taken");
  return name;
}
