import { IsaPnpPort } from "@plugbus/pnp-format";

/** Whether the cards can be told to answer at a port. */
export function isReadPort(port: number): boolean {
  return port >= IsaPnpPort.readDataMin && port <= IsaPnpPort.readDataMax && (port & 3) === 3;
}

/**
 * The read ports that the kernel tries, in Linux's order. 0x280-0x380 is left out because an
 * NE2000 there can hang the bus when it is read unprepared.
 */
export function readPortCandidates(): number[] {
  const ports: number[] = [];
  for (let port = 0x213; port <= IsaPnpPort.readDataMax; port += 0x20) {
    if (port < 0x280 || port > 0x380) ports.push(port);
  }
  return ports;
}
