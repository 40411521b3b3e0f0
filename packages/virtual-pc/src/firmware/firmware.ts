import type { AcpiNamespace } from "@plugbus/host-io";
import type { MachineDescription } from "@plugbus/machine-description";
import { addAcpi } from "../acpi/namespace.js";
import type { Board } from "../board.js";
import { addPnpBios } from "../pnpbios/bios.js";
import type { NvramStore } from "../pnpbios/nvram.js";
import { BoardDevices } from "./board-devices.js";

/** Fits the PnP BIOS and the ACPI firmware of a description, and returns ACPI's namespace. */
export function addFirmware(
  board: Board,
  { pnpbios, acpi, isapnp }: MachineDescription,
  store: NvramStore | undefined,
): AcpiNamespace | undefined {
  const devices = new BoardDevices(board);
  if (pnpbios) addPnpBios(board, pnpbios, { devices, isaPnpCards: isapnp, store });
  return acpi && addAcpi(board, acpi, devices);
}
