import { defineModule, KernelError, type Module, type Scope } from "@plugbus/driver-core";
import { pcResources, type PcDevice, type PortWindow } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer, type PnpDriver, type PnpDeviceId } from "@plugbus/pnp-core";
import { overlaps } from "@plugbus/pnp-format";
import { powerCallbacks, type Chip } from "./chip.js";
import { jumperedIrq, pnpIrq, type IrqWiring } from "./irq.js";
import { cardParameters, givenCards, registerCards } from "./jumpered.js";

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
  const shared = driver.irq === "shared";
  return defineModule({
    name,
    description,
    dependencies: [pnpCore],
    parameters: driver.irq === "unused" ? cardParameters(extent) : cardParameters(extent, "irq"),
    init(module) {
      const given = givenCards(module);
      module.use(module.kernel.get(pnpLayer).addDriver(onPnpBus(driver)));
      registerCards(
        module,
        (device, { base, irq }) =>
          driver.probe(device, device.requestPorts(base, extent), { ...jumperedIrq(irq), shared }),
        given.length > 0 ? given : scanStandardBases(module, driver).map((base) => ({ base })),
      );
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
      const { line, shared } = pnpIrq(device);
      return driver.probe(device, ports, { line, shared: shared || driver.irq === "shared" });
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
      pnpPorts.some((range) => overlaps(range, { kind: "io", start, size: extent }));
    if (hasOwner) return false;
    using ports = resources.requestPorts(module, start, extent);
    return standard.answers(ports);
  });
}
