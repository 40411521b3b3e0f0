import type { Logger } from "../base/log.js";
import { Call } from "../scheduling/calls.js";
import { Lifetime } from "../scope/lifetime.js";
import { Phase } from "../scope/phase.js";
import type { BoundDevice } from "./bound-device.js";
import type { DeviceNode } from "./device-node.js";
import type { DriverNode } from "./driver-node.js";
import type { CallbackName, SuspendTarget } from "./driver.js";

/**
 * The `boundAt` of a probe in progress. It fits V8's small integers, so storing it allocates
 * nothing, unlike `Infinity`.
 */
const NEWEST = 0x3fffffff;

type Callbacks = Partial<Record<CallbackName, (...args: unknown[]) => unknown>>;

/** One driver's hold on one device, from the start of its probe to the end of unbind. */
export class Binding extends Lifetime {
  readonly device: DeviceNode;
  readonly driver: DriverNode;
  /** What the driver is handed. */
  context: BoundDevice | undefined;
  /** What the probe returned. */
  state: unknown;
  /** Orders bindings by the end of their probes. */
  boundAt: number = NEWEST;
  /** The name of the first child device that the probe added. */
  firstChild: string | undefined;
  /** The services that the probe provided, to be announced if it succeeds. */
  provided: string[] | undefined;

  constructor(device: DeviceNode, driver: DriverNode) {
    super(device.model.runtime, Phase.starting);
    this.device = device;
    this.driver = driver;
  }

  get name(): string {
    return this.device.name;
  }

  get log(): Logger {
    return this.device.log;
  }

  noteProvided(service: string): void {
    if (this.provided) this.provided.push(service);
    else this.provided = [service];
  }

  has(callback: CallbackName): boolean {
    const { definition, bus } = this.driver;
    return ((bus.type as Callbacks)[callback] ?? (definition as Callbacks)[callback]) !== undefined;
  }

  /** Runs the bus's callback if it has one, and otherwise the driver's. */
  call(callback: CallbackName, target?: SuspendTarget): unknown {
    if (!this.has(callback)) return undefined;
    const { context, state, driver } = this;
    const [bus, definition] = [driver.bus.type as Callbacks, driver.definition as Callbacks];
    const rest = target ? [state, target] : [state];
    return this.runtime.calls.run(new Call(this, "transition", callback), () =>
      bus[callback]
        ? bus[callback](context, definition, ...rest)
        : definition[callback]?.(context, ...rest),
    );
  }

  /**
   * Makes the driver's context and runs the probe. An exception is returned as a `ProbeFailure`:
   * deferring is routine, and rethrowing through each `finally` on the way out would be slow.
   */
  probe(Context: new (binding: Binding) => BoundDevice): unknown {
    const { definition, bus } = this.driver;
    return this.runtime.calls.run(new Call(this, "transition", "probe"), () => {
      try {
        const context = (this.context = new Context(this));
        return bus.type.probe ? bus.type.probe(context, definition) : definition.probe?.(context);
      } catch (error) {
        return new ProbeFailure(error);
      }
    });
  }
}

export class ProbeFailure {
  readonly thrown: unknown;

  constructor(thrown: unknown) {
    this.thrown = thrown;
  }
}
