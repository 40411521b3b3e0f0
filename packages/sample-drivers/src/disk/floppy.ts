import {
  defineModule,
  ioctlNumber,
  KernelError,
  type FileOperations,
  type Module,
} from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import type { DmaBuffer, DmaChannel, PcDevice } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName, takeInt } from "../support/files.js";
import { jumperedIrq, listenIfWired, pnpIrq, type IrqWiring } from "../support/irq.js";
import { cardParameters, registerCards } from "../support/jumpered.js";
import type { RequestGate } from "../support/request-gate.js";
import { diskFile, SECTOR_SIZE } from "./disk-file.js";
import { FloppyController } from "./floppy-controller.js";
import { FloppyDrive, type FloppyDisk } from "./floppy-drive.js";

const PORT_COUNT = 8;
const USUAL_IRQ = 6;
const USUAL_DMA = 2;

/** Linux's ioctl to reset the controller. */
const FDRESET = 0x0254;
/** Our own: reads the cylinder of this number into a DMA buffer, and gives the buffer's handle. */
const FDEXPORT = ioctlNumber("none", "\x02", 0xf0);

/** /dev/fd<n> is a disk. Reading /dev/fdc<n> asks the controller for its version. */
export const floppy: Module = defineModule({
  name: "floppy",
  description: "Floppy disk controllers and drives",
  dependencies: [pnpCore],
  parameters: cardParameters(PORT_COUNT, "irq", "dma"),
  init(module) {
    registerCards(module, (device, { base, irq = USUAL_IRQ, dma = USUAL_DMA }) =>
      probe(device, base, jumperedIrq(irq), dma),
    );
    module.use(
      module.kernel.get(pnpLayer).addDriver({
        ...powerCallbacks,
        name: "floppy",
        ids: [{ id: "PNP0700" }],
        probe(device) {
          const base = device.resource("io")?.start;
          if (base === undefined) throw new KernelError("ENODEV", "the device has no ports");
          return probe(device, base, pnpIrq(device), device.resource("dma")?.start);
        },
      }),
    );
  },
});

function probe(device: PcDevice, port: number, irq: IrqWiring, dma: number | undefined): Chip {
  // Boards list the ports in many ways, such as 0x3f0-0x3f5, 0x3f2-0x3f5, or 0x3f2 and 0x3f4-0x3f5.
  const base = port & -PORT_COUNT;
  const controller = new FloppyController(device, base);
  const line = listenIfWired(device, irq, () => controller.interrupt());
  const channel = dma === undefined ? undefined : device.requestDma(dma);
  if (!controller.answers()) throw missingChip(device, "floppy controller", base);
  // The first drive is taken for granted, as a BIOS takes it.
  const drives = controller.hasDrive(1) ? [0, 1] : [0];
  runWhileBound(device, controller);

  const name = freeNodeName(device, "fdc");
  registerMisc(device, {
    name,
    open: () => ({
      read: (_length, call) => controller.gate.run(call, () => `${controller.describe()}\n`),
      ioctl(command, _argument, call) {
        if (command !== FDRESET) throw new KernelError("ENOTTY");
        return controller.gate.run(call, () => controller.start());
      },
    }),
  });
  device.log.info(`${name}: ${controller.describe()} at ${hex(base)}`);
  if (channel && line !== undefined && controller.hasDigitalInput) {
    for (const drive of drives) addDrive(device, controller, channel, drive);
  } else {
    device.log.info(
      `${name}: to read disks it needs an IRQ, a DMA channel and port ${hex(base + 7)}`,
    );
  }
  return controller;
}

function addDrive(
  device: PcDevice,
  controller: FloppyController,
  channel: DmaChannel,
  number: number,
): void {
  const drive = new FloppyDrive(device, controller, channel, number);
  const { gate } = controller;
  registerMisc(device, {
    name: freeNodeName(device, "fd"),
    open: async (call) => floppyFile(device, await gate.run(call, () => drive.findDisk()), gate),
  });
}

/** What a file exports stays on offer until it exports another cylinder or is closed. */
function floppyFile(
  device: PcDevice,
  disk: FloppyDisk,
  gate: RequestGate,
): FileOperations<undefined, PcDevice> {
  let exported: DmaBuffer | undefined;
  return {
    ...diskFile(disk, gate),
    ioctl(command, argument, call) {
      if (command !== FDEXPORT) throw new KernelError("ENOTTY");
      const cylinder = takeInt(argument);
      const count = disk.sectorCount / disk.sectorsPerRequest;
      if (!Number.isInteger(cylinder) || cylinder < 0 || cylinder >= count) {
        throw new KernelError(
          "EINVAL",
          `the disk has cylinders 0 to ${count - 1}, not ${cylinder}`,
        );
      }
      return gate.run(call, async () => {
        await exported?.dispose();
        exported = device.allocateDma(disk.sectorsPerRequest * SECTOR_SIZE);
        await disk.readCylinder(cylinder, exported);
        return exported.export();
      });
    },
    release: () => exported?.dispose(),
  };
}
