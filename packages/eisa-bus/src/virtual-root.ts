import { defineModule, errorCode, parameter, type Module } from "@plugbus/driver-core";
import { eisaBus, eisaBusModule } from "./bus.js";
import type { EisaRootOptions } from "./root.js";

export interface VirtualRootOptions extends Pick<EisaRootOptions, "names"> {
  /** By default one root at port 0, with slots 1 to 8. */
  readonly roots?: readonly Omit<EisaRootOptions, "parent" | "names">[] | undefined;
}

/**
 * A module for boards whose EISA slots no bridge announces. It probes each root as the platform
 * device `eisa.<n>`, and withdraws one that turns out to have no mainboard.
 */
export function virtualRootModule({ roots = [{}], names }: VirtualRootOptions = {}): Module {
  return defineModule({
    name: "virtual_root",
    description: "EISA slots that no bridge announces",
    dependencies: [eisaBusModule],
    parameters: {
      force_probe: parameter.bool(false, { description: "Probe the slots without a mainboard" }),
    },
    init(module) {
      const { kernel, parameters } = module;
      for (const [id, root] of roots.entries()) {
        const forceProbe = parameters.force_probe || root.forceProbe;
        try {
          module.allOrNothing(() => {
            const parent = module.use(kernel.platform.addDevice({ name: "eisa", id }));
            kernel.get(eisaBus).addRoot(module, { ...root, parent, names, forceProbe });
            return {};
          });
        } catch (error) {
          // Most PCs have no EISA, so finding none is not a failure. What is taken has been logged.
          if (errorCode(error) !== "ENODEV" && errorCode(error) !== "EBUSY") throw error;
        }
      }
    },
  });
}
