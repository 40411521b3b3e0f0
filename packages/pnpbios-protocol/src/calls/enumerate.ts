import { BiosNodeOffset, BiosStatus, BiosValue, readNumber } from "@plugbus/pnp-format";
import type { BiosConfiguration, PnpBios } from "./bios.js";
import { BiosCallError } from "./status.js";

export interface NodeList {
  /** How many nodes the BIOS says it has. */
  readonly count: number;
  /** By rising handle. */
  readonly nodes: readonly { readonly handle: number; readonly bytes: Uint8Array }[];
  readonly failures: readonly { readonly handle: number; readonly error: BiosCallError }[];
}

/**
 * Reads every node. A call that fails names no next handle, so the handles after it are tried one
 * by one until the chain is found again. Throws if the BIOS cannot even count its nodes.
 */
export function enumerateNodes(bios: PnpBios, which: BiosConfiguration): NodeList {
  const count = bios.countNodes();
  const nodes: NodeList["nodes"][number][] = [];
  const failures: NodeList["failures"][number][] = [];
  for (let asked = 0; asked < BiosValue.endOfNodes && failures.length <= count; asked++) {
    try {
      const { bytes, next } = bios.getNode(asked, which);
      const handle = asked === 0 ? readNumber(bytes, BiosNodeOffset.handle, 1) : asked;
      nodes.push({ handle, bytes });
      asked = Math.max(next - 1, handle);
    } catch (error) {
      if (!(error instanceof BiosCallError)) throw error;
      if (error.status !== BiosStatus.invalidHandle) failures.push({ handle: asked, error });
    }
  }
  // Handle 0 stands for the first node, whose failure may then show again under its own handle.
  const isEcho = failures[0]?.handle === 0 && nodes.length + failures.length > count;
  return { count, nodes, failures: failures.slice(isEcho ? 1 : 0) };
}
