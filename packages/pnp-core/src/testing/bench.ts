import { errorCode, type ErrorCode, type Kernel, type Module } from "@plugbus/driver-core";
import { formatResource, type Resource } from "@plugbus/pnp-format";
import type { PnpDevice } from "../devices/types.js";
import type { PnpLayer } from "../layer.js";
import { pnpLayer } from "../module.js";

/** A fresh machine for one test of a protocol. */
export interface ProtocolRig {
  /** With pc-resources installed, and nothing loaded. The suite disposes it. */
  readonly kernel: Kernel;
  /** The module that registers the protocol and adds its devices. */
  readonly module: Module;
  /**
   * The id of the device under test. It starts inactive, can be read, set and disabled at run time,
   * and has at least two dependent sets, each with a free port range that no other set offers.
   */
  readonly id: string;
  /** Where the hardware has that device now, found out without the protocol. Empty while off. */
  hardware(): readonly Resource[];
}

export function check(condition: boolean, expectation: string): asserts condition {
  if (!condition) throw new Error(`expected ${expectation}`);
}

function listed(resources: readonly Resource[]): string {
  const lines = resources.filter(({ size }) => size > 0).map(formatResource);
  return lines.sort().join(", ") || "nothing";
}

export function checkResources(
  what: string,
  actual: readonly Resource[],
  expected: readonly Resource[],
): void {
  const [found, wanted] = [listed(actual), listed(expected)];
  check(found === wanted, `${what} to have ${wanted}, but it has ${found}`);
}

export async function checkRefused(
  code: ErrorCode,
  what: string,
  act: () => unknown,
): Promise<void> {
  let outcome = "succeeded";
  try {
    await act();
  } catch (error) {
    outcome = `gave ${errorCode(error) ?? String(error)}`;
  }
  check(outcome === `gave ${code}`, `${what} to give ${code}, but it ${outcome}`);
}

/** A rig, and the steps that the tests share. */
export class Bench {
  readonly rig: ProtocolRig;
  readonly kernel: Kernel;

  constructor(rig: ProtocolRig) {
    this.rig = rig;
    this.kernel = rig.kernel;
  }

  get layer(): PnpLayer {
    return this.kernel.get(pnpLayer);
  }

  get device(): PnpDevice {
    const device = this.layer.findDevice(this.rig.id);
    check(device !== undefined, `the protocol to find ${this.rig.id}`);
    return device;
  }

  async load(): Promise<void> {
    await this.kernel.modules.load(this.rig.module);
    await this.kernel.settle();
  }

  async unload(): Promise<void> {
    await this.kernel.modules.unload(this.rig.module.name);
  }

  read(file: string): string {
    return this.kernel.fs.readText(`/sys/bus/pnp/devices/${this.device.name}/${file}`);
  }

  async write(command: string): Promise<void> {
    await this.kernel.fs.write(`/sys/bus/pnp/devices/${this.device.name}/resources`, command);
  }

  /** Binds a driver that does nothing. */
  bind(): void {
    this.layer.addDriver({ name: "suite", ids: [{ id: this.rig.id }] });
    check(this.device.node.state === "bound", `a driver to bind: ${this.device.problem ?? ""}`);
  }

  checkOn(): void {
    const { active, resources } = this.device;
    check(active && resources.length > 0, "the device to be active, with resources");
    checkResources("the hardware", this.rig.hardware(), resources);
  }

  checkOff(): void {
    check(!this.device.active, "the device to be inactive");
    checkResources("the hardware", this.rig.hardware(), []);
  }
}
