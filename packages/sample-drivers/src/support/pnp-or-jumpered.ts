import {
  defineModule,
  KernelError,
  parameter,
  type Module,
  type Scope,
} from "@plugbus/driver-core";
import { maxIsaDevices, registerIsaDriver, type IsaDriver } from "@plugbus/isa-bus";
import { pcResources, type PcDevice, type PortWindow } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer, type PnpDriver, type PnpDeviceId } from "@plugbus/pnp-core";
import { powerCallbacks, type Chip } from "./chip.js";
import type { IrqWiring } from "./irq.js";

/** A driver for a chip that comes both on Plug and Play devices and on jumpered cards. */
export interface PnpOrJumperedDriver {
  readonly name: string;
  readonly description: string;
  readonly ids: readonly string[];
  /** How many ports the chip has. */
  readonly extent: number;
  /** Whether the module takes `irq=`, and if its chips may share a line with each other. */
  readonly irq: "unused" | "exclusive" | "shared";
  /** Where to look when there is no `base=`, and a harmless test for the chip. */
  readonly standard?: {
    readonly bases: readonly number[];
    answers(ports: PortWindow): boolean;
  };
  probe(device: PcDevice, ports: PortWindow, irq: IrqWiring): Chip;
}

/** A module that registers one driver on both the PnP bus and the ISA bus. */
export function pnpOrJumperedDriver(driver: PnpOrJumperedDriver): Module {
  const { name, description, extent } = driver;
  const list = (max: number, description: string) =>
    parameter.array(parameter.int(0, { min: 0, max }), {
      maxLength: maxIsaDevices(extent),
      description,
    });
  const base = list(0x1_0000 - extent, "The first port of each jumpered card");
  const irq = list(15, "The IRQ of each jumpered card, or 0 for none");

  return defineModule<Record<string, typeof base>>({
    name,
    description,
    dependencies: [pnpCore],
    parameters: driver.irq === "unused" ? { base } : { base, irq },
    init(module) {
      const { base: given = [], irq: irqs = [] } = module.parameters;
      if (irqs.length > 0 && irqs.length !== given.length) {
        const message = `${name}: irq= needs as many entries as base= (${given.length}), and has ${irqs.length}`;
        throw new KernelError("EINVAL", message, { parameter: `${name}.irq` });
      }
      module.use(module.kernel.get(pnpLayer).addDriver(onPnpBus(driver)));
      const bases = given.length > 0 ? given : scanStandardBases(module, driver);
      if (bases.length > 0) registerIsaDriver(module, onIsaBus(driver, bases, irqs), bases.length);
    },
  });
}

function onPnpBus(driver: PnpOrJumperedDriver): PnpDriver<PnpDeviceId, Chip> {
  return {
    ...powerCallbacks,
    name: driver.name,
    ids: driver.ids.map((id) => ({ id })),
    probe(device) {
      const ports = device.ports(0);
      if (ports.size < driver.extent) {
        const message = `the chip has ${driver.extent} ports, and the device only ${ports.size}`;
        throw new KernelError("EINVAL", message);
      }
      const isShareable = device.data.settings.some(
        ({ kind, shareable }) => kind === "irq" && shareable,
      );
      return driver.probe(device, ports, {
        line: device.resource("irq")?.start ?? "none",
        shared: driver.irq === "shared" || isShareable,
      });
    },
  };
}

function onIsaBus(
  driver: PnpOrJumperedDriver,
  bases: readonly number[],
  irqs: readonly number[],
): IsaDriver<Chip> {
  return {
    ...powerCallbacks,
    name: driver.name,
    probe(device) {
      const ports = device.requestPorts(bases[device.index] ?? 0, driver.extent);
      const line = irqs[device.index] ?? "unknown";
      return driver.probe(device, ports, {
        line: line === 0 ? "none" : line,
        shared: driver.irq === "shared",
      });
    },
  };
}

/** The standard addresses at which the chip answers. Ports that have an owner are not touched. */
function scanStandardBases(module: Scope, { standard, extent }: PnpOrJumperedDriver): number[] {
  if (!standard) return [];
  const resources = module.kernel.get(pcResources);
  // A PnP device answers at its ports even if no driver has claimed them.
  const pnpPorts = module.kernel
    .get(pnpLayer)
    .devices.flatMap((device) => (device.active ? device.resources : []))
    .filter(({ kind }) => kind === "io");

  return standard.bases.filter((start) => {
    const hasOwner =
      resources.holdersOf({ kind: "io", start, size: extent }).length > 0 ||
      pnpPorts.some((range) => range.start < start + extent && start < range.start + range.size);
    if (hasOwner) return false;
    using ports = resources.requestPorts(module, start, extent);
    return standard.answers(ports);
  });
}
