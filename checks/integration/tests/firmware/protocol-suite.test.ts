import { acpiProtocol } from "@plugbus/acpi-protocol";
import { protocolSuite } from "@plugbus/pnp-core/testing";
import { pnpBiosProtocol } from "@plugbus/pnpbios-protocol";
import { describe, test } from "vitest";
import { buildPc, kernelOn, SERIAL } from "./rig.js";

describe.each([
  ["the PnP BIOS protocol", { pnpbios: { nodes: SERIAL } }, () => pnpBiosProtocol],
  [
    "the PnP BIOS protocol with a dock",
    { pnpbios: { dock: {}, nodes: { ...SERIAL, flags: ["dock", "dynamic-only"] } } },
    () => pnpBiosProtocol,
  ],
  ["the ACPI protocol", { acpi: { devices: SERIAL } }, (host) => acpiProtocol(host.acpi)],
])("%s", (_, machine, moduleFor) => {
  function makeRig() {
    const { pc } = buildPc(machine);
    return {
      kernel: kernelOn(pc.host).kernel,
      module: moduleFor(pc.host),
      id: SERIAL.id,
      hardware: () => pc.devices()[0].resources,
    };
  }
  for (const { name, run } of protocolSuite(makeRig)) test(name, run);
});
