import type { VirtualPcOptions } from "@plugbus/virtual-pc";
import type { V86Cpu } from "./emulator.js";
import type { Wiring } from "./wiring.js";

const ADAPTER_SPACE = { start: 0xa0000, end: 0x100000 };

/** The two 8237s and their page registers. */
export function isDmaPort(port: number): boolean {
  return port < 0x10 || (port >= 0x80 && port < 0x90) || (port >= 0xc0 && port < 0xe0);
}

/** The channel whose address or count is at a port. */
function channelAt(port: number): number | undefined {
  if (port < 0x08) return port >> 1;
  return port >= 0xc0 && port < 0xd0 ? 4 + ((port - 0xc0) >> 2) : undefined;
}

/** The guest's RAM as the ISA bus sees it: all of it except the space that is left to adapters. */
export function guestRam(processor: () => V86Cpu | undefined): VirtualPcOptions["ram"] {
  const parts = (address: number, length: number, size: number): [from: number, to: number][] => {
    const end = Math.min(address + length, size);
    const below: [number, number] = [address, Math.min(end, ADAPTER_SPACE.start)];
    const above: [number, number] = [Math.max(address, ADAPTER_SPACE.end), end];
    return [below, above].filter(([from, to]) => from < to);
  };
  return {
    read(address, length) {
      const bytes = new Uint8Array(length).fill(0xff);
      const ram = processor()?.mem8 ?? new Uint8Array();
      for (const [from, to] of parts(address, length, ram.length)) {
        bytes.set(ram.subarray(from, to), from - address);
      }
      return bytes;
    },
    write(address, bytes) {
      const cpu = processor();
      for (const [from, to] of parts(address, bytes.length, cpu?.mem8.length ?? 0)) {
        cpu?.write_blob(bytes.subarray(from - address, to - address), from);
      }
    },
  };
}

/**
 * v86's 8237s go on serving its own devices, and ours serve the cards. Both see every access, so
 * their registers and flip-flops agree. Only the progress of a transfer differs, and for that a
 * channel's answer comes from our side while one of the cards is set to it.
 */
export function wireDma({ cpu: { io }, pc, hooks }: Wiring, beforeAccess: () => void): void {
  const { ports } = pc.host;
  const isOurs = (channel: number | undefined): boolean =>
    channel !== undefined &&
    pc
      .devices()
      .some(({ resources }) =>
        resources.some(({ kind, start }) => kind === "dma" && start === channel),
      );
  hooks.wrap(io, "port_read8", (original) => (port) => {
    const theirs = original(port);
    if (!isDmaPort(port)) return theirs;
    beforeAccess();
    const ours = ports.read8(port);
    return isOurs(channelAt(port)) || !io.ports[port]?.device ? ours : theirs;
  });
  hooks.wrap(io, "port_write8", (original) => (port, value) => {
    original(port, value);
    if (!isDmaPort(port)) return;
    beforeAccess();
    ports.write8(port, value);
  });
}
