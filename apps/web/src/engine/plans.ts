import { planMachine, type Plan } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { encodeBiosNode, readBiosNode } from "@plugbus/pnp-format";

export interface Plans {
  /** What `plugbus plan` gives. It may ask for jumpers and firmware settings to be changed. */
  readonly best: Plan;
  /** The best with those as they are now, which is the machine that boots. */
  readonly present: Plan;
  readonly firstFit: Plan;
}

function withoutOptions(bytes: Uint8Array): Uint8Array {
  const node = readBiosNode(bytes);
  const isRunning = node.resources.some(({ size }) => size > 0);
  return isRunning ? encodeBiosNode({ ...node, possible: [] }) : bytes;
}

/** Takes away every choice that needs a screwdriver or the firmware's set-up screen. */
function asSetNow(description: MachineDescription): MachineDescription {
  const { isa, pnpbios, acpi } = description;
  const settings = { entries: [], priorities: [] };
  return {
    ...description,
    isa: isa.map((card) => ({ ...card, settings, pin: undefined })),
    pnpbios: pnpbios && {
      ...pnpbios,
      nodes: pnpbios.nodes.map((node) =>
        node.pin ? node : { ...node, bytes: withoutOptions(node.bytes) },
      ),
    },
    acpi: acpi && {
      devices: acpi.devices.map((device) =>
        device.enabled && !device.pin ? { ...device, prs: undefined } : device,
      ),
    },
  };
}

export function makePlans(description: MachineDescription): Plans {
  const best = planMachine(description);
  const movesAny = best.devices.some(({ instruction }) => instruction !== null);
  return {
    best,
    present: movesAny ? planMachine(asSetNow(description)) : best,
    firstFit: planMachine(description, { allocator: "first-fit" }),
  };
}
