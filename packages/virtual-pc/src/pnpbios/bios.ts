import type { IsaPnpCardEntry, PnpBiosDescription } from "@plugbus/machine-description";
import { BiosFunction, BiosNodeOffset, BiosStatus, hexBytes } from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import type { BoardDevices } from "../firmware/board-devices.js";
import { BIOS_READ_PORT } from "../isapnp/card.js";
import { answer, type BiosHandlers, word } from "./arguments.js";
import { addDock } from "./dock.js";
import { ENTRY_ADDRESS, HEADER_ADDRESS, installationHeader } from "./header.js";
import { nodeFunctions } from "./node-functions.js";
import { DeviceNode } from "./node.js";
import { Nvram, type NvramRecord, type NvramStore } from "./nvram.js";
import { escdFunctions, legacyResourceFunctions } from "./storage-functions.js";

export interface BiosSurroundings {
  readonly devices: BoardDevices;
  readonly isaPnpCards: readonly IsaPnpCardEntry[];
  readonly store: NvramStore | undefined;
}

interface SavedBios {
  readonly current: readonly (readonly number[])[];
  readonly nvram: readonly NvramRecord[];
}

const ISA_PNP_INFO_REVISION = 1;

function createNodes(
  { nodes }: PnpBiosDescription,
  devices: BoardDevices,
  nvram: Nvram,
): DeviceNode[] {
  const seen = new Map<string, number>();
  return nodes.map((entry) => {
    const content = hexBytes(entry.bytes.subarray(BiosNodeOffset.id));
    const twins = seen.get(content) ?? 0;
    seen.set(content, twins + 1);
    return new DeviceNode(entry, twins, devices, nvram);
  });
}

function isaPnpFunction(cards: readonly IsaPnpCardEntry[]): BiosHandlers {
  const lastCsn = Math.max(0, ...cards.map(({ csn = 0, plugged }) => (plugged ? csn : 0)));
  const readPort = lastCsn === 0 ? 0 : BIOS_READ_PORT;
  const info = [ISA_PNP_INFO_REVISION, lastCsn, ...word(readPort), ...word(0)];
  return { [BiosFunction.getIsaPnpInfo]: (buffer) => answer([buffer, info]) };
}

/** Puts the `$PnP` header into ROM, and serves calls to the entry point that it names. */
export function addPnpBios(
  board: Board,
  description: PnpBiosDescription,
  { devices, isaPnpCards, store }: BiosSurroundings,
): void {
  const nvram = new Nvram(store, description.nvram ?? "nvram");
  const nodes = createNodes(description, devices, nvram);
  const isPresent = (node: DeviceNode): boolean => !node.isInDock || (dock?.isDocked() ?? true);
  const power = (node: DeviceNode): void => (isPresent(node) ? node.powerOn() : node.powerOff());
  const powerDock = (): void => nodes.filter(({ isInDock }) => isInDock).forEach(power);
  const dock = description.dock && addDock(board, description.dock, powerDock);

  const handlers: BiosHandlers = {
    ...nodeFunctions(() => nodes.filter(isPresent)),
    ...dock?.functions,
    ...legacyResourceFunctions(
      nvram,
      description.functions?.includes(BiosFunction.readEscd) ?? true,
    ),
    ...isaPnpFunction(isaPnpCards),
    ...escdFunctions(description.escd, nvram),
  };
  board.memory.mapRom(HEADER_ADDRESS, installationHeader(dock !== undefined));
  board.addBiosEntry(ENTRY_ADDRESS, ([asked, ...args]) => {
    const number = Object.values(BiosFunction).find((known) => known === asked);
    if (number === undefined) return BiosStatus.unknownFunction;
    if (description.functions?.includes(number) === false) return BiosStatus.unsupported;
    return handlers[number]?.(...args) ?? BiosStatus.unsupported;
  });

  board.addPart("a PnP BIOS", {
    powerOn: () => nodes.forEach(power),
    save: (): SavedBios => ({
      current: nodes.map(({ current }) => [...current]),
      nvram: structuredClone(nvram.records),
    }),
    restore(state) {
      const saved = state as SavedBios;
      nvram.records = structuredClone(saved.nvram);
      nodes.forEach((node, at) => (node.current = Uint8Array.from(saved.current[at] ?? [])));
    },
  });
}
