import {
  defineModule,
  defineService,
  toKernelError,
  type Module,
  type Parameter,
  type Scope,
  type Service,
} from "@plugbus/driver-core";
import type { AcpiNamespace } from "@plugbus/host-io";
import { pnpCore, pnpLayer, type PnpDevice, type PnpProtocol } from "@plugbus/pnp-core";
import { FirmwareDevice } from "./firmware-device.js";
import { pnpDeviceOf } from "./pnp-device.js";

/** The ACPI protocol of a running kernel. */
export interface PnpAcpiService {
  readonly protocol: PnpProtocol;
  /** The PnP device that was made for a path of the namespace. */
  deviceAt(path: string): PnpDevice | undefined;
}

/** `kernel.find(pnpAcpi)` is undefined if there is no ACPI, or it is switched off. */
export const pnpAcpi: Service<PnpAcpiService> = defineService("pnpacpi");

/** Provided by whichever protocol lists the board's own devices, so that only one does. */
const boardFirmware: Service<PnpProtocol> = defineService("pnp-board-firmware");

function switchParameter(description: string): Parameter<string> {
  // Linux knows many more values, such as acpi=force and acpi=noirq. None of them turns it off.
  return { description, bare: true, default: "on", format: String, parse: String };
}

function start(owner: Scope, namespace: AcpiNamespace): void {
  const { kernel } = owner;
  const warn = (message: string): void => kernel.log.warn(`pnp: PnP ACPI: ${message}`);
  kernel.log.info("pnp: PnP ACPI init");
  const protocol = owner.use(kernel.get(pnpLayer).addProtocol("pnpacpi"));
  owner.provide(boardFirmware, protocol);

  const devices = new Map<string, PnpDevice>();
  protocol.together(() => {
    for (const path of namespace.devices()) {
      try {
        const spec = pnpDeviceOf(new FirmwareDevice(namespace, path), devices.size, warn);
        if (spec) devices.set(path, protocol.addDevice(spec));
      } catch (error) {
        warn(`${path} is left out: ${toKernelError(error).message}`);
      }
    }
  });
  kernel.log.info(`pnp: PnP ACPI: found ${devices.size} devices`);
  owner.provide(pnpAcpi, { protocol, deviceAt: (path) => devices.get(path) });
}

/**
 * The module `pnpacpi`, for a namespace such as `host.acpi`. Without one it adds no protocol. Load
 * it before the PnP BIOS, which then stays off.
 */
export function acpiProtocol(namespace: AcpiNamespace | undefined): Module {
  return defineModule({
    name: "pnpacpi",
    description: "ACPI as a Plug and Play protocol",
    dependencies: [pnpCore],
    parameters: {
      acpi: switchParameter("off ignores the ACPI firmware"),
      pnpacpi: switchParameter("off keeps ACPI's devices from the PnP layer"),
    },
    init(module) {
      const { acpi, pnpacpi } = module.parameters;
      if (namespace && acpi !== "off" && pnpacpi !== "off") start(module, namespace);
      else module.kernel.log.info("pnp: PnP ACPI: disabled");
    },
  });
}
