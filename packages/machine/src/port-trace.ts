import { IsaPnpTraceDecoder } from "@plugbus/isapnp-protocol";
import { hex } from "@plugbus/pnp-format";
import type { PortAccess, VirtualPc } from "@plugbus/virtual-pc";

export interface PortTrace extends Disposable {
  /** Reports an operation that is still being collected, such as a run of resource bytes. */
  flush(): void;
}

const widthLetters = { 8: "b", 16: "w", 32: "l" };

function formatAccess({ direction, port, width, value, devices }: PortAccess): string {
  const verb = `${direction === "read" ? "in" : "out"}${widthLetters[width]}`.padEnd(4);
  const arrow = direction === "read" ? "->" : "<-";
  return `${verb} ${hex(port, 4)} ${arrow} ${hex(value, width / 4)}  ${devices.join(", ") || "(nobody)"}`;
}

/** Reports each port access with who answered it, and ISA PnP traffic as the operations it means. */
export function tracePorts(pc: VirtualPc, report: (line: string) => void): PortTrace {
  const decoder = new IsaPnpTraceDecoder(({ text }) => report(`isapnp: ${text}`));
  const listening = pc.on("access", (access) => {
    if (access.width === 8 && decoder.push(access)) return;
    decoder.flush();
    report(formatAccess(access));
  });
  return {
    flush: () => decoder.flush(),
    [Symbol.dispose]() {
      listening[Symbol.dispose]();
      decoder.flush();
    },
  };
}
