import {
  defineModule,
  defineService,
  KernelError,
  parameter,
  runSteps,
  wait,
  type Bus,
  type Device,
  type Kernel,
  type MaybePromise,
  type Module,
  type ModuleBasics,
  type Registration,
  type Scope,
  type Service,
  type Steps,
} from "@plugbus/driver-core";
import { EisaDevice, type EisaCard, type EisaDeviceId, type EisaDriver } from "./device.js";
import { Root, type EisaRoot, type EisaRootOptions, type ProbeSettings } from "./root.js";

/** The EISA bus of one kernel. */
export interface EisaBus {
  /** Its devices, drivers and notifiers. */
  readonly bus: Bus<EisaCard, EisaDriver>;
  /**
   * Probes a root's slots, and keeps their cards until the owner ends. Unless `forceProbe` is set,
   * an empty slot 0 is `ENODEV` and a taken one `EBUSY`. A root that overlaps another is `EBUSY`.
   */
  addRoot(owner: Scope, options: EisaRootOptions): Registration & EisaRoot;
  /** Reads every slot again, and adds and removes devices to match. */
  rescan(): MaybePromise<void>;
}

/** Finds the bus once `eisaBusModule` is loaded: `kernel.get(eisaBus)`. */
export const eisaBus: Service<EisaBus> = defineService("eisa");

const MOST_FORCED = 16;

const modalias = (id: string): string => `eisa:s${id.toUpperCase()}`;

function rowFor({ id }: EisaCard, { ids }: EisaDriver): EisaDeviceId | undefined {
  return ids.find((row) => row.id.toUpperCase() === id);
}

function addBus(kernel: Kernel): Bus<EisaCard, EisaDriver> {
  // The core calls the bus's probe in place of the driver's, so the extra argument is safe.
  return kernel.addBus<EisaCard, Omit<EisaDriver, "probe">, EisaDevice>({
    name: "eisa",
    context: EisaDevice,
    match: ({ data }, driver) => data.enabled && rowFor(data, driver) !== undefined,
    probe(device, driver: EisaDriver) {
      const row = rowFor(device.data, driver);
      if (!row) throw new KernelError("ENODEV");
      return driver.probe?.(device, row);
    },
    uevent: ({ data }) => ({ MODALIAS: modalias(data.id) }),
    deviceAttributes: {
      signature: { show: ({ data }: Device<EisaCard>) => data.id },
      enabled: { show: ({ data }: Device<EisaCard>) => (data.enabled ? "1" : "0") },
      modalias: { show: ({ data }: Device<EisaCard>) => modalias(data.id) },
    },
  });
}

function createService(bus: Bus<EisaCard, EisaDriver>, settings: ProbeSettings): EisaBus {
  const roots = new Set<Root>();
  function* rescan(): Steps {
    for (const root of [...roots]) yield* wait(root.rescan());
  }
  return {
    bus,
    rescan: () => runSteps(rescan()),
    addRoot: (owner, options) =>
      owner.allOrNothing(() => {
        const root = new Root({ owner, bus, settings, others: [...roots] }, options);
        roots.add(root);
        owner.onRelease(() => {
          roots.delete(root);
          return root.removeCards();
        }, `EISA bus ${root.busNumber}`);
        root.probe();
        return { busNumber: root.busNumber };
      }),
  };
}

const slotList = (description: string) =>
  parameter.array(parameter.int(0, { min: 0 }), { maxLength: MOST_FORCED, description });

/** Registers the bus. It has no devices until a root is added. */
export const eisaBusModule: Module = defineModule({
  name: "eisa_bus",
  description: "The EISA bus",
  parameters: {
    enable_dev: slotList("Slots to treat as enabled, each as bus * 256 + slot"),
    disable_dev: slotList("Slots to treat as disabled; this outweighs enable_dev"),
    vlb_priming: parameter.bool(false, { description: "Ask VLB cards for each byte of their id" }),
  },
  init(module) {
    const { enable_dev: enabled, disable_dev: disabled, vlb_priming: priming } = module.parameters;
    const bus = module.use(addBus(module.kernel));
    module.provide(eisaBus, createService(bus, { enabled, disabled, priming }));
    module.kernel.log.info("EISA bus registered");
  },
});

/** A module that registers one EISA driver, and that loads by the modaliases of its ids. */
export function eisaDriver<State, const Row extends EisaDeviceId>(
  driver: EisaDriver<State, Row> & Pick<ModuleBasics, "description" | "dependencies">,
): Module {
  const { name, description, ids, dependencies = [] } = driver;
  return {
    name,
    description,
    aliases: ids.map(({ id }) => modalias(id)),
    dependencies: [eisaBusModule, ...dependencies],
    init: (module) => module.use(module.kernel.get(eisaBus).bus.addDriver(driver)),
  };
}
