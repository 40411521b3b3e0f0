import { BiosFunction, BiosStatus, BiosValue } from "@plugbus/pnp-format";
import { answer, type BiosHandlers, isBuffer, word } from "./arguments.js";
import type { DeviceNode } from "./node.js";

const { current: CURRENT, nextBoot: NEXT_BOOT } = BiosValue.control;

/** Functions 0 to 2. `present` gives the nodes that are there now, by rising handle. */
export function nodeFunctions(present: () => readonly DeviceNode[]): BiosHandlers {
  return {
    [BiosFunction.countNodes](count, largestSize) {
      const sizes = present().map(({ size }) => size);
      return answer([count, [sizes.length]], [largestSize, word(Math.max(0, ...sizes))]);
    },

    [BiosFunction.getNode](handle, buffer, control) {
      if (!isBuffer(handle) || (control !== CURRENT && control !== NEXT_BOOT)) {
        return BiosStatus.badParameter;
      }
      const nodes = present();
      // Handle 0 asks for the first node, whatever its own handle is.
      const position = handle[0] === 0 ? 0 : nodes.findIndex((node) => node.handle === handle[0]);
      const node = nodes[position];
      if (!node) return BiosStatus.invalidHandle;
      if (node.getStatus !== BiosStatus.success) return node.getStatus;
      const next = nodes[position + 1]?.handle ?? BiosValue.endOfNodes;
      return answer([handle, [next]], [buffer, node.bytes(control)]);
    },

    [BiosFunction.setNode](handle, buffer, control) {
      const isControl =
        control === CURRENT || control === NEXT_BOOT || control === (CURRENT | NEXT_BOOT);
      if (!isBuffer(buffer) || !isControl) return BiosStatus.badParameter;
      const node = present().find((each) => each.handle === handle);
      return node ? node.set(buffer, control) : BiosStatus.invalidHandle;
    },
  };
}
