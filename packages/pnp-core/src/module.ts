import {
  defineModule,
  defineService,
  parameter,
  type Module,
  type Parameter,
  type Service,
} from "@plugbus/driver-core";
import type { Reservation } from "@plugbus/resource-solver";
import { firstFitAssigner } from "./assign/first-fit-assigner.js";
import { solverAssigner } from "./assign/solver-assigner.js";
import { Layer, type PnpLayer } from "./layer.js";

const ASSIGNERS = { solver: solverAssigner, "first-fit": firstFitAssigner };

const allocator: Parameter<keyof typeof ASSIGNERS> = {
  description: "How resources are chosen: solver or first-fit",
  default: "solver",
  format: String,
  parse(text) {
    if (text === "solver" || text === "first-fit") return text;
    throw new Error("expected solver or first-fit");
  },
};

function numbers(what: string, max: number, maxLength: number): Parameter<readonly number[]> {
  const description = `${what} that no PnP device may be given`;
  return parameter.array(parameter.int(0, { min: 0, max }), { maxLength, bare: true, description });
}

function ranges(what: string, max: number): Parameter<readonly number[]> {
  const list = numbers(`${what}, as pairs of base and length,`, max, 16);
  return {
    ...list,
    parse(text) {
      const values = list.parse(text);
      if (values.length % 2 !== 0) throw new Error("expected pairs of base and length");
      return values;
    },
  };
}

function reservationsIn(kind: Reservation["kind"], values: readonly number[]): Reservation[] {
  const holder = `pnp_reserve_${kind}`;
  if (kind === "irq" || kind === "dma") {
    return values.map((start) => ({ kind, start, size: 1, holder }));
  }
  return values.flatMap((start, position) => {
    const size = position % 2 === 0 ? (values[position + 1] ?? 0) : 0;
    return size > 0 ? { kind, start, size, holder } : [];
  });
}

/** Finds a kernel's PnP layer, while {@link pnpCore} is loaded. */
export const pnpLayer: Service<PnpLayer> = defineService("pnp");

/** The module `pnp`. Protocols and drivers list it among their dependencies. */
export const pnpCore: Module = defineModule({
  name: "pnp",
  description: "The Plug and Play layer",
  parameters: {
    allocator,
    pnp_reserve_irq: numbers("IRQs", 255, 16),
    pnp_reserve_dma: numbers("DMA channels", 7, 8),
    pnp_reserve_io: ranges("Ports", 0x1_0000),
    pnp_reserve_mem: ranges("Memory", 0x1_0000_0000),
  },
  init(module) {
    const { parameters } = module;
    const layer = new Layer(module.kernel, ASSIGNERS[parameters.allocator]());
    module.onRelease(() => layer.dispose(), "the pnp bus");
    for (const kind of ["irq", "dma", "io", "mem"] as const) {
      for (const reservation of reservationsIn(kind, parameters[`pnp_reserve_${kind}`])) {
        layer.reserve(reservation);
      }
    }
    module.provide(pnpLayer, layer);
  },
});
