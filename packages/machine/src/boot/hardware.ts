import { KernelError } from "@plugbus/driver-core";
import type { MachineDescription } from "@plugbus/machine-description";
import { overlaps, type Resource } from "@plugbus/pnp-format";
import { createVirtualPc } from "@plugbus/virtual-pc";
import type { CardInfo, PortAccess, VirtualPc, VirtualPcOptions } from "@plugbus/virtual-pc";

type Host = VirtualPc["host"];
type Controls = "cards" | "devices" | "act" | "plug" | "unplug" | "powerCycle" | "flush";

/**
 * A `Host` other than the virtual PC. If it implements some of a virtual PC's controls,
 * `Machine.pc` forwards them.
 */
interface OtherHost extends Host, Partial<Pick<VirtualPc, Controls>>, Partial<Disposable> {
  /** What the host needs for itself. It counts as if the description had reserved it. */
  readonly reserved?: readonly Resource[] | undefined;
}

/** A host, or a function that opens one. A machine disposes only of a host that it has opened. */
export type HostSource =
  OtherHost | ((description: MachineDescription, options: VirtualPcOptions) => OtherHost);

/** What a kernel boots on. */
export interface Hardware {
  readonly pc: VirtualPc;
  /** The description to boot with, including what the host reserves. */
  readonly description: MachineDescription;
  /** Throws if the link to the hardware is lost, which a driver may have taken for a missing chip. */
  check(): void;
  close(): void;
}

export function openHardware(
  description: MachineDescription,
  source: HostSource | undefined,
  options: VirtualPcOptions,
): Hardware {
  if (!source) {
    const pc = createVirtualPc(description, options);
    return { pc, description, check: () => undefined, close: () => pc.flush() };
  }
  const described = createVirtualPc(description, { chips: options.chips }).cards();
  const host = typeof source === "function" ? source(description, options) : source;
  const jumpered = description.isa.flatMap(({ resources }) => resources);
  const reserved = (host.reserved ?? []).filter(
    (held) => !jumpered.some((one) => overlaps(one, held)),
  );
  const check = (): void => host.clock.delay(0);
  return {
    pc: wrapHostAsPc(host, host.cards?.() ?? described),
    description: { ...description, reserved: [...description.reserved, ...reserved] },
    check,
    close() {
      try {
        check();
      } finally {
        if (host === source) host.flush?.();
        else host[Symbol.dispose]?.();
      }
    },
  };
}

function unsupported(what: string): () => never {
  return () => {
    throw new KernelError("EOPNOTSUPP", `this host cannot ${what}`);
  };
}

function watchedPorts(
  { ports, clock }: Host,
  watchers: Set<(access: PortAccess) => void>,
): Host["ports"] {
  function report(direction: "read" | "write", width: 8 | 16 | 32, port: number, value: number) {
    for (const watch of watchers) {
      watch({ direction, port, width, value, time: clock.now(), devices: ["host"] });
    }
    return value;
  }
  const reader = (width: 8 | 16 | 32) => (port: number) =>
    report("read", width, port, ports[`read${width}`](port));
  const writer = (width: 8 | 16 | 32) => (port: number, value: number) =>
    ports[`write${width}`](port, report("write", width, port, value));
  return {
    ...{ read8: reader(8), read16: reader(16), read32: reader(32) },
    ...{ write8: writer(8), write16: writer(16), write32: writer(32) },
  };
}

/**
 * Wraps another host as `Machine.pc`. The members that inspect virtual hardware throw `EOPNOTSUPP`.
 */
function wrapHostAsPc(host: OtherHost, cards: readonly CardInfo[]): VirtualPc {
  const watchers = new Set<(access: PortAccess) => void>();
  const plugged = new Map<string, boolean>();
  const change = (action: "plug" | "unplug") => (label: string) => {
    (host[action]?.bind(host) ?? unsupported(`${action} cards`))(label);
    plugged.set(label, action === "plug");
  };
  return {
    host: {
      ports: watchedPorts(host, watchers),
      memory: host.memory,
      interrupts: host.interrupts,
      clock: host.clock,
      bios: host.bios,
      acpi: host.acpi,
      // A trace needs the accesses one by one.
      get batch() {
        return watchers.size === 0 ? host.batch : undefined;
      },
    },
    on(name, listener) {
      const watch = (access: PortAccess): void => listener(access as never);
      if (name === "access") watchers.add(watch);
      return { [Symbol.dispose]: () => void watchers.delete(watch) };
    },
    cards: () =>
      cards.map((card) => ({ ...card, plugged: plugged.get(card.label) ?? card.plugged })),
    plug: change("plug"),
    unplug: change("unplug"),
    devices: () => host.devices?.() ?? [],
    act: host.act?.bind(host) ?? unsupported("act on its devices from outside"),
    powerCycle: () => host.powerCycle?.(),
    flush: () => host.flush?.(),
    checkInterrupts: () => undefined,
    registerName: () => undefined,
    collisions: unsupported("see collisions"),
    decodes: unsupported("tell what decodes a port"),
    isaPnpCard: unsupported("show a card's registers"),
    chip: unsupported("hand out its chips; use act"),
    save: unsupported("save its state"),
    restore: unsupported("restore a state"),
  };
}
