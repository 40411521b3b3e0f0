import { wait, type Logger, type Steps } from "@plugbus/driver-core";
import type { PnpDevice, PnpProtocol } from "@plugbus/pnp-core";
import { BiosNodeFlag, hexDigits, readBiosNode } from "@plugbus/pnp-format";
import type { BiosConfiguration, PnpBios } from "../calls/bios.js";
import { enumerateNodes, type NodeList } from "../calls/enumerate.js";
import { deviceOfNode } from "./node-device.js";

/** Keeps a protocol's devices in step with the nodes of its BIOS. */
export class NodeTable {
  readonly #bios: PnpBios;
  readonly #protocol: PnpProtocol;
  readonly #source: BiosConfiguration;
  readonly #log: Logger;
  readonly #inDock = new WeakSet<PnpDevice>();

  constructor(bios: PnpBios, protocol: PnpProtocol, source: BiosConfiguration, log: Logger) {
    this.#bios = bios;
    this.#protocol = protocol;
    this.#source = source;
    this.#log = log;
  }

  /** Adds the nodes that have no device yet. */
  add({ nodes, failures }: NodeList): void {
    for (const { handle, error } of failures) {
      this.#log.error(`node ${hexDigits(handle, 2)} is left out: ${error.message}`);
    }
    const known = new Set(this.#protocol.devices.map(({ number }) => number));
    this.#protocol.together(() => {
      for (const { handle, bytes } of nodes) if (!known.has(handle)) this.#addNode(handle, bytes);
    });
  }

  /**
   * Removes the devices that have gone and adds those that have come. After a change of dock, the
   * station's devices are new even if they look the same: they have lost power in between.
   */
  *refresh(dockChanged: boolean): Steps {
    const list = enumerateNodes(this.#bios, this.#source);
    const ids = new Map(list.nodes.map(({ handle, bytes }) => [handle, readBiosNode(bytes).id]));
    const unread = new Set(list.failures.map(({ handle }) => handle));
    const gone = this.#protocol.devices.filter(
      (device) =>
        (dockChanged && this.#inDock.has(device)) ||
        (ids.get(device.number) !== device.ids[0] && !unread.has(device.number)),
    );
    // All are marked as gone at once, and one that fails to go does not keep the others.
    const removals = gone.reverse().map((device) => this.#unplug(device));
    for (const removal of removals) yield* wait(removal);
    if (this.#protocol.node.state !== "removed") this.add(list);
  }

  #unplug(device: PnpDevice): Promise<void> | undefined {
    const report = (error: unknown): void => this.#log.error(`${device.name}: ${String(error)}`);
    try {
      return device.unplug()?.catch(report);
    } catch (error) {
      report(error);
      return undefined;
    }
  }

  #addNode(handle: number, bytes: Uint8Array): void {
    const node = readBiosNode(bytes);
    for (const { offset, message } of node.faults) {
      this.#log.warn(`node ${hexDigits(handle, 2)}, byte ${offset}: ${message}`);
    }
    const device = this.#protocol.addDevice(deviceOfNode(this.#bios, handle, node, this.#source));
    if (node.flags & BiosNodeFlag.dock) this.#inDock.add(device);
  }
}
