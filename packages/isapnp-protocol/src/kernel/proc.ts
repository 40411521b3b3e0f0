import type { DirectoryNode, FileNode } from "@plugbus/driver-core";
import type { PnpCard, PnpProtocol } from "@plugbus/pnp-core";
import { hexDigits } from "@plugbus/pnp-format";
import type { IsaPnpWire } from "../wire/wire.js";
import { withDevice } from "./logical-device.js";

const REGISTER_COUNT = 256;

/** /proc/bus/isapnp: `<card>/<device>` holds that device's registers, read when the file is. */
export function procDirectory(protocol: PnpProtocol, wire: IsaPnpWire): DirectoryNode {
  const registerFile = (csn: number, logical: number): FileNode => ({
    read: () =>
      withDevice({ wire, csn, logical }, () =>
        Uint8Array.from({ length: REGISTER_COUNT }, (_, register) => wire.read(register)),
      ),
  });
  const cardDirectory = (card: PnpCard): DirectoryNode => ({
    entries: () =>
      card.devices.map(({ number }) => [hexDigits(number, 2), registerFile(card.number, number)]),
  });
  return {
    entries: () => protocol.cards.map((card) => [hexDigits(card.number, 2), cardDirectory(card)]),
  };
}
