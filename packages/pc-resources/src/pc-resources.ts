import {
  defineService,
  KernelError,
  linesFile,
  type BoundDevice,
  type Held,
  type Kernel,
  type Scope,
  type Service,
} from "@plugbus/driver-core";
import type { Clock, Host } from "@plugbus/host-io";
import { irqLine, overlaps, xtIrqLine, type Resource } from "@plugbus/pnp-format";
import { boardDevices, boardPorts, type BoardKind } from "./board.js";
import type { DmaBuffer } from "./dma/buffer.js";
import { DmaChannel } from "./dma/channel.js";
import { DmaController } from "./dma/controller.js";
import { DmaPool, type DmaLimits } from "./dma/pool.js";
import { DmaRegistry } from "./dma/registry.js";
import { conflict, endOf, formatResource, type Holding } from "./holding.js";
import { Interrupts } from "./interrupts.js";
import { loggingFailures, managedClock } from "./managed-clock.js";
import { RegionTree } from "./region-tree.js";
import { lease, MemoryWindow, PortWindow, type Lease } from "./windows.js";

const LIMITS = { io: 0x1_0000, mem: 2 ** 32, irq: 16, dma: 8 };

export interface IrqOptions {
  readonly name?: string | undefined;
  /** A line is shared only if all who want it say so. */
  readonly shared?: boolean | undefined;
}

/** Finds a kernel's registries: `kernel.get(pcResources)`. */
export const pcResources: Service<PcResources> = defineService("pc-resources");

/** Gives a kernel a PC to run on: the registries, the board's own devices and the /proc files. */
export function installPcResources(
  kernel: Kernel,
  host: Host,
  board: BoardKind = "at",
): PcResources {
  const resources = new PcResources(kernel, host, board);
  kernel.provide(pcResources, resources);
  return resources;
}

/**
 * Who has which ports, memory, IRQs and DMA channels. Every claim has an owner and ends with it. A
 * conflict is `EBUSY`, with the holder in its message and in `evidence.holder`.
 */
export class PcResources {
  /** Unchecked access, for buses that look for hardware. Drivers use windows. */
  readonly host: Host;
  /** The line behind a card's IRQ number. IRQ 2/9 is line 9, or line 2 in an XT. */
  readonly irqLine: (irq: number) => number;
  readonly #boardPorts: Holding;
  readonly #kernel: Kernel;
  readonly #registries: { io: RegionTree; mem: RegionTree; irq: Interrupts; dma: DmaRegistry };
  readonly #dmaController: DmaController;
  readonly #dmaPool: DmaPool;

  /** @internal */
  constructor(kernel: Kernel, host: Host, board: BoardKind) {
    this.host = host;
    this.irqLine = board === "xt" ? xtIrqLine : irqLine;
    this.#boardPorts = boardPorts(board);
    this.#kernel = kernel;
    this.#registries = {
      io: new RegionTree(),
      mem: new RegionTree(),
      irq: new Interrupts(host.interrupts),
      dma: new DmaRegistry(),
    };
    for (const holding of boardDevices(board)) this.#registries[holding.kind].claim(holding);
    const { io, mem, irq, dma } = this.#registries;
    this.#dmaController = new DmaController(host.ports);
    kernel.use(kernel.addSyscore(this.#dmaController), "the DMA controllers");
    this.#dmaPool = new DmaPool(host.memory, this.#dmaController, () =>
      mem.holdings().filter(({ busy, device }) => busy && device !== undefined),
    );
    for (const [file, registry] of Object.entries({
      ioports: io,
      iomem: mem,
      interrupts: irq,
      dma,
      "dma-buffers": this.#dmaPool,
    })) {
      kernel.use(
        kernel.fs.mount(
          `/proc/${file}`,
          linesFile(() => registry.lines()),
        ),
        `/proc/${file}`,
      );
    }
  }

  requestPorts(owner: Scope, start: number, size: number, name?: string): PortWindow {
    const range = { kind: "io", start, size } as const;
    return new PortWindow(range, this.#lease(owner, range, name), this.host.ports);
  }

  requestMemory(owner: Scope, start: number, size: number, name?: string): MemoryWindow {
    const range = { kind: "mem", start, size } as const;
    return new MemoryWindow(range, this.#lease(owner, range, name), this.host.memory);
  }

  /** Calls `handler` on each interrupt. On an AT, IRQ 2 gives line 9, where that pin is wired. */
  requestIrq(
    owner: Scope,
    irq: number,
    handler: () => void,
    { name, shared }: IrqOptions = {},
  ): Held {
    const start = this.irqLine(irq);
    const holding = { ...this.#holding(owner, { kind: "irq", start, size: 1 }, name), shared };
    const guarded = loggingFailures(owner, `the handler of IRQ ${start}`, handler);
    return owner.acquire(formatResource(holding), () =>
      this.#registries.irq.claim(holding, guarded),
    );
  }

  requestDma(owner: Scope, channel: number, name?: string): DmaChannel {
    const holding = this.#holding(owner, { kind: "dma", start: channel, size: 1 }, name);
    const claim = lease(owner, formatResource(holding), () => {
      const giveBack = this.#registries.dma.claim(holding);
      return () => {
        giveBack();
        this.#dmaController.stop(channel);
      };
    });
    return new DmaChannel(channel, claim, this.#dmaController);
  }

  /** Gives zeroed RAM that a device with these limits can reach, or throws `ENOMEM`. */
  allocateDma(owner: Scope, size: number, limits: DmaLimits = {}): DmaBuffer {
    return this.#dmaPool.allocate(owner, size, limits);
  }

  /** Shares a buffer that was exported. Its memory stays allocated while anyone is attached. */
  attachDma(owner: Scope, handle: number, limits: DmaLimits = {}): DmaBuffer {
    return this.#dmaPool.attach(owner, handle, limits);
  }

  /** Holds a resource without using it. With `busy: false`, drivers may claim ranges inside it. */
  claim(
    owner: Scope,
    resource: Resource,
    options: { readonly name?: string | undefined; readonly busy?: boolean } = {},
  ): Held {
    const holding = { ...this.#holding(owner, resource, options.name), busy: options.busy ?? true };
    return owner.acquire(formatResource(holding), () =>
      this.#registries[holding.kind].claim(holding),
    );
  }

  /** Marks a resource as in use by unknown hardware, for good. Parts that are held are passed over. */
  reserve(resource: Resource, name = "reserved"): void {
    checkRange(resource);
    let start = resource.start;
    const take = (end: number): void => {
      if (end > start)
        this.claim(this.#kernel, { kind: resource.kind, start, size: end - start }, { name });
    };
    for (const holder of this.holdersOf(resource).sort((a, b) => a.start - b.start)) {
      take(holder.start);
      start = Math.max(start, endOf(holder) + 1);
    }
    take(endOf(resource) + 1);
  }

  /** A clock whose timers are cancelled when the owner ends. */
  clockFor(owner: Scope): Clock {
    return managedClock(this.host.clock, owner);
  }

  /** All that is held: ports, memory, IRQs, then DMA. Here IRQ 2 is the cascade, and not line 9. */
  holdings(): Holding[] {
    return [
      this.#boardPorts,
      ...Object.values(this.#registries).flatMap((registry) => registry.holdings()),
    ];
  }

  /** The holdings that overlap a resource, the innermost first. */
  holdersOf(resource: Resource): Holding[] {
    return [this.#boardPorts, ...this.#registries[resource.kind].holdings()]
      .filter((holding) => overlaps(holding, resource))
      .sort((a, b) => a.size - b.size);
  }

  #holding(owner: Scope, resource: Resource, name: string | undefined): Holding {
    checkRange(resource);
    const { kind, start, size } = resource;
    const { driverName, device } = owner as Partial<BoundDevice>;
    if (overlaps(resource, this.#boardPorts))
      throw conflict(resource, this.holdersOf(resource)[0] ?? this.#boardPorts);
    return {
      kind,
      start,
      size,
      name: name ?? driverName ?? owner.name,
      device: device?.name,
      devicePath: device?.path,
      busy: true,
    };
  }

  #lease(owner: Scope, range: Resource, name: string | undefined): Lease {
    const holding = this.#holding(owner, range, name);
    return lease(owner, formatResource(range), () => this.#registries[range.kind].claim(holding));
  }
}

function checkRange({ kind, start, size }: Resource): void {
  const sized = kind === "io" || kind === "mem" ? Number.isInteger(size) && size > 0 : size === 1;
  if (sized && Number.isInteger(start) && start >= 0 && start + size <= LIMITS[kind]) return;
  const message = `a PC has no ${kind} ${start}${size === 1 ? "" : ` of size ${size}`}`;
  throw new KernelError("EINVAL", message, { resource: { kind, start, size } });
}
