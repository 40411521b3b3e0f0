import type { BiosArgument, Host } from "@plugbus/host-io";
import {
  BiosFunction,
  BiosNodeOffset,
  BiosStatus,
  BiosValue,
  readNumber,
  readTags,
} from "@plugbus/pnp-format";
import { findInstallation } from "./header.js";
import type { BiosInstallation } from "./header.js";
import { BiosCallError } from "./status.js";

/** Which of a node's two configurations is meant. */
export type BiosConfiguration = "current" | "nextBoot";

export interface DockInfo {
  /** The station's product id, read as a little-endian number. */
  readonly location: number;
  readonly serial: number;
  readonly capabilities: number;
}

export interface IsaPnpInfo {
  readonly revision: number;
  readonly csnCount: number;
  readonly readPort: number;
}

export interface EscdInfo {
  readonly minWriteSize: number;
  readonly size: number;
  readonly base: number;
}

/** The most that a far pointer reaches. */
const SEGMENT_SIZE = 0x10000;

const valueOf = (bytes: Uint8Array): number => readNumber(bytes, 0, bytes.length);

/** The functions of a PnP BIOS. Each throws a `BiosCallError` for a status that is a failure. */
export class PnpBios {
  readonly installation: BiosInstallation;
  readonly #host: Pick<Host, "memory" | "bios">;
  #nodeSize: number | undefined;

  private constructor(host: Pick<Host, "memory" | "bios">, installation: BiosInstallation) {
    this.#host = host;
    this.installation = installation;
  }

  /** Scans the ROM. `onSkip` hears of each `$PnP` signature that is not a usable header. */
  static find(
    host: Pick<Host, "memory" | "bios">,
    onSkip?: (address: number, flaw: string) => void,
  ): PnpBios | undefined {
    if (host.bios.callable === false) return undefined;
    const installation = findInstallation(host.memory, onSkip);
    return installation && new PnpBios(host, installation);
  }

  countNodes(): number {
    // Some BIOSes store a word for the count, with junk in its upper byte.
    const [count, size] = [new Uint8Array(2), new Uint8Array(2)];
    this.#call("dev_node_info", [BiosFunction.countNodes, count, size]);
    this.#nodeSize = Math.max(this.#nodeSize ?? BiosNodeOffset.data, valueOf(size));
    return readNumber(count, 0, 1);
  }

  /** Handle 0 gives the first node. `next` is 0xff after the last. */
  getNode(handle: number, which: BiosConfiguration): { bytes: Uint8Array; next: number } {
    const [next, buffer] = [Uint8Array.of(handle), new Uint8Array(this.#nodeSize ?? SEGMENT_SIZE)];
    this.#call("get_dev_node", [BiosFunction.getNode, next, buffer, BiosValue.control[which]]);
    const size = Math.max(readNumber(buffer, BiosNodeOffset.size, 2), BiosNodeOffset.data);
    return { bytes: buffer.slice(0, size), next: valueOf(next) };
  }

  setNode(handle: number, bytes: Uint8Array, which: BiosConfiguration): void {
    const args = [BiosFunction.setNode, handle, bytes, BiosValue.control[which]];
    // That status is only a warning to a caller that did not ask for the next boot.
    this.#call("set_dev_node", args, which === "current" ? [BiosStatus.notSetStatically] : []);
  }

  /** The next event, if the event flag says that one waits. */
  takeEvent(): number | undefined {
    const { eventFlag } = this.installation;
    if (eventFlag === undefined || (valueOf(this.#host.memory.read(eventFlag, 1)) & 1) === 0) {
      return undefined;
    }
    const event = new Uint8Array(2);
    const status = this.#call("get_event", [BiosFunction.getEvent, event], [BiosStatus.noEvent]);
    return status === BiosStatus.success ? valueOf(event) : undefined;
  }

  sendMessage(message: number): void {
    this.#call("send_message", [BiosFunction.sendMessage, message]);
  }

  /** Undefined while the machine is not docked. */
  dockInfo(): DockInfo | undefined {
    const { notDocked, dockCapabilitiesUnknown } = BiosStatus;
    const info = new Uint8Array(10);
    const args = [BiosFunction.getDockInfo, info];
    const status = this.#call("dock_station_info", args, [notDocked, dockCapabilitiesUnknown]);
    if (status === notDocked) return undefined;
    return {
      location: readNumber(info, 0, 4),
      serial: readNumber(info, 4, 4),
      capabilities: readNumber(info, 8, 2),
    };
  }

  /** One tag stream, with what the BIOS was told that jumpered cards use. */
  legacyResources(): Uint8Array {
    const buffer = new Uint8Array(SEGMENT_SIZE);
    this.#call("get_stat_res", [BiosFunction.getLegacyResources, buffer]);
    return buffer.slice(0, readTags(buffer).end);
  }

  setLegacyResources(tags: Uint8Array): void {
    this.#call("set_stat_res", [BiosFunction.setLegacyResources, tags]);
  }

  apmTable(): Uint8Array {
    const [size, table] = [Uint8Array.of(0xff, 0xff), new Uint8Array(SEGMENT_SIZE)];
    this.#call("apm_id_table", [BiosFunction.getApmTable, size, table]);
    return table.slice(0, valueOf(size));
  }

  isaPnpInfo(): IsaPnpInfo {
    const info = new Uint8Array(6);
    this.#call("isapnp_config", [BiosFunction.getIsaPnpInfo, info]);
    return {
      revision: readNumber(info, 0, 1),
      csnCount: readNumber(info, 1, 1),
      readPort: readNumber(info, 2, 2),
    };
  }

  escdInfo(): EscdInfo {
    const [minWriteSize, size, base] = [new Uint8Array(2), new Uint8Array(2), new Uint8Array(4)];
    this.#call("escd_info", [BiosFunction.getEscdInfo, minWriteSize, size, base]);
    return { minWriteSize: valueOf(minWriteSize), size: valueOf(size), base: valueOf(base) };
  }

  /** As many bytes as the ESCD gives as its own length. */
  readEscd(): Uint8Array {
    const buffer = new Uint8Array(this.escdInfo().size);
    this.#call("read_escd", [BiosFunction.readEscd, buffer]);
    return buffer.slice(0, readNumber(buffer, 0, 2));
  }

  writeEscd(escd: Uint8Array): void {
    this.#call("write_escd", [BiosFunction.writeEscd, escd]);
  }

  #call(name: string, args: readonly BiosArgument[], tolerated: readonly number[] = []): number {
    const { codeBase, entryOffset } = this.installation;
    const status = this.#host.bios.call(codeBase + entryOffset, args);
    if (status === BiosStatus.success || tolerated.includes(status)) return status;
    throw new BiosCallError(name, status);
  }
}
