import { auxiliaryBus } from "@plugbus/auxiliary-bus";
import { runSteps, toKernelError } from "@plugbus/driver-core";
import type { Device, Kernel, KernelOptions, Module } from "@plugbus/driver-core";
import { eisaBus } from "@plugbus/eisa-bus";
import { isaBus } from "@plugbus/isa-bus";
import { isaPnpCards } from "@plugbus/isapnp-protocol";
import type { MachineDescription } from "@plugbus/machine-description";
import { miscDevices } from "@plugbus/miscdevice";
import { pcResources } from "@plugbus/pc-resources";
import { pnpLayer, type PnpDevice } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { pnpBios } from "@plugbus/pnpbios-protocol";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { findConflicts } from "../survey/conflicts.js";
import { Platform } from "../survey/platform.js";
import { reservationsOfDevice } from "../survey/types.js";
import { describeConflict } from "./faults.js";
import { jumperedParameters } from "./jumpered-drivers.js";
import { driversToLoad, samplesNotReplacedBy } from "./modules.js";

/** One kernel on a PC, from power-on to shutdown. */
export class RunningKernel {
  readonly platform: Platform;
  readonly kernel: Kernel;
  readonly #pc: VirtualPc;
  readonly #description: MachineDescription;
  readonly #ownModules: readonly Module[];
  /** Drivers that found no hardware. They are loaded again when a jumpered card is plugged in. */
  readonly #driversWithoutHardware = new Set<Module>();

  constructor(
    pc: VirtualPc,
    description: MachineDescription,
    ownModules: readonly Module[],
    options: KernelOptions,
  ) {
    this.#pc = pc;
    this.#description = description;
    this.#ownModules = ownModules;
    this.platform = new Platform(pc, description, options);
    this.kernel = this.platform.kernel;
    this.#logHardwareEvents();
  }

  async boot(): Promise<void> {
    const { kernel } = this;
    const description = this.#description;
    await kernel.boot(async () => {
      if (description.cmdline) kernel.log.info(`Kernel command line: ${description.cmdline}`);
      kernel.get(miscDevices);
      kernel.get(isaBus);
      kernel.get(auxiliaryBus);
      kernel.modules.add(...samplesNotReplacedBy(this.#ownModules), ...this.#ownModules);
      await runSteps(this.platform.loadProtocols());
      for (const driver of driversToLoad(description, this.#ownModules)) await this.#load(driver);
    });
    this.#finishSetUp([]);
  }

  moduleOptions(name: string): string {
    const sample = samplesNotReplacedBy(this.#ownModules).find((module) => module.name === name);
    return sample ? jumperedParameters(this.kernel, this.#description, sample) : "";
  }

  async noticePlugged(label: string): Promise<void> {
    const known = this.#pnpDevices();
    await this.#rescan(label);
    const card = this.#description.isa.find((entry) => entry.label === label);
    if (card) {
      for (const device of this.#isaDevices()) if (!device.driver) await device.probe();
      for (const driver of [...this.#driversWithoutHardware]) await this.#load(driver);
    }
    await this.kernel.settle();
    if (card?.chip && this.#devicesUsing(label).length === 0) {
      this.kernel.log.info(`hardware: no driver has taken ${label}; try rmmod and modprobe`);
    }
    this.#finishSetUp(known);
  }

  async noticeUnplugged(label: string): Promise<void> {
    // The ISA bus cannot tell that a card has gone, so its drivers are unbound here.
    for (const device of this.#devicesUsing(label)) if (device.driver) await device.unbind();
    await this.#rescan(label);
    await this.kernel.settle();
  }

  /**
   * Runs after the drivers have probed. It activates the pinned and required devices that are not
   * among `known`, and logs conflicts.
   */
  #finishSetUp(known: readonly PnpDevice[]): void {
    for (const device of this.#pnpDevices())
      if (!known.includes(device)) activateIfPinnedOrRequired(device);
    const { devices, reserved } = this.platform.survey();
    for (const conflict of findConflicts([...reserved, ...devices.flatMap(reservationsOfDevice)])) {
      this.kernel.log.warn(`hardware: ${describeConflict(conflict)}`);
    }
  }

  /** The ISA devices whose drivers hold ports of a jumpered card. */
  #devicesUsing(label: string): Device[] {
    const ports = this.#description.isa
      .find((card) => card.label === label)
      ?.resources.filter(({ kind }) => kind === "io");
    const users = (ports ?? []).flatMap((range) => this.kernel.get(pcResources).holdersOf(range));
    return this.#isaDevices().filter(({ path }) => users.some((user) => user.devicePath === path));
  }

  #pnpDevices(): readonly PnpDevice[] {
    return this.kernel.find(pnpLayer)?.devices ?? [];
  }

  #isaDevices(): Device[] {
    return [...(this.kernel.findBus("isa")?.devices() ?? [])];
  }

  async #rescan(label: string): Promise<void> {
    const { kernel } = this;
    const bus = this.#pc.cards().find((card) => card.label === label)?.bus;
    if (bus !== "pnpbios") this.platform.declare([]);
    if (bus === "eisa") await kernel.find(eisaBus)?.rescan();
    // A jumpered card that came or went may cover the read port, so it needs a rescan too.
    else if (bus === "isapnp" || bus === "isa") await kernel.find(isaPnpCards)?.rescan();
    else await kernel.find(pnpBios)?.poll();
    this.platform.declare();
  }

  async #load(driver: Module): Promise<void> {
    this.#driversWithoutHardware.delete(driver);
    try {
      await this.kernel.modules.load(driver, this.moduleOptions(driver.name));
    } catch (error) {
      const { code, message, evidence } = toKernelError(error);
      if (evidence.parameter !== undefined) throw error;
      if (code === "ENODEV") {
        this.#driversWithoutHardware.add(driver);
        return;
      }
      this.platform.fault(`${driver.name} did not load: ${code}: ${message}`, { cause: error });
    }
  }

  /** A real kernel sees none of these; they are what an engineer would see with a probe on the bus. */
  #logHardwareEvents(): void {
    const { kernel } = this;
    const pc = this.#pc;
    const warn = (text: string): void => kernel.log.warn(`hardware: ${text}`);
    kernel.use(
      pc.on("collision", ({ port, devices }) =>
        warn(`${devices.join(" and ")} both answer at port ${hex(port)}`),
      ),
    );
    kernel.use(pc.on("reset", ({ device }) => warn(`${device} pulled the reset line`)));
    kernel.use(pc.on("storm", ({ line }) => warn(`IRQ ${line} fires without end`)));
  }
}

/** A device that is pinned or required runs even if no driver here wants it. */
function activateIfPinnedOrRequired(device: PnpDevice): void {
  const { pin, required, skip } = device.wishes;
  const isUntried = device.node.driver === undefined && device.problem === undefined;
  if (!(pin ?? required) || skip || !isUntried || !device.capabilities.write) return;
  if (device.damage !== undefined) return;
  try {
    device.activate();
  } catch {
    // It has logged why, and keeps the reason as its problem.
  }
}
