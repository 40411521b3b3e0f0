import { acpiProtocol } from "@plugbus/acpi-protocol";
import { auxiliaryBus } from "@plugbus/auxiliary-bus";
import { Kernel, toKernelError } from "@plugbus/driver-core";
import type { Device, KernelOptions, Module, Registration } from "@plugbus/driver-core";
import { eisaBus } from "@plugbus/eisa-bus";
import { isaBus } from "@plugbus/isa-bus";
import { isaPnpCards, isaPnpProtocol } from "@plugbus/isapnp-protocol";
import { applyIsapnpConf } from "@plugbus/isapnptools";
import type { MachineDescription, NamedText } from "@plugbus/machine-description";
import { miscDevices } from "@plugbus/miscdevice";
import { installPcResources, pcResources } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import type { PnpDevice } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { pnpBios, pnpBiosProtocol } from "@plugbus/pnpbios-protocol";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { declareCard, passOnWishes, switchOnIfWishedFor } from "./administrator.js";
import { jumperConflicts, pluggedCards } from "./faults.js";
import { driversToLoad, eisaRoots, samplesBeside } from "./modules.js";

/** One kernel on a PC, from power-on to shutdown. */
export class RunningKernel {
  readonly kernel: Kernel;
  /** What went wrong while booting and left no trace on a device. */
  readonly bootFaults: string[] = [];
  readonly #pc: VirtualPc;
  readonly #description: MachineDescription;
  readonly #ownModules: readonly Module[];
  readonly #declared = new Map<string, Registration[]>();
  /** Drivers that found no hardware, and may once a card is plugged in. */
  readonly #idle = new Set<Module>();

  constructor(
    pc: VirtualPc,
    description: MachineDescription,
    ownModules: readonly Module[],
    options: KernelOptions,
  ) {
    this.#pc = pc;
    this.#description = description;
    this.#ownModules = ownModules;
    this.kernel = new Kernel({
      ...options,
      clock: pc.host.clock,
      commandLine: description.cmdline,
    });
    installPcResources(this.kernel, pc.host);
    this.#logHardwareEvents();
  }

  async boot(): Promise<void> {
    const { kernel } = this;
    const description = this.#description;
    const { modules } = kernel;
    await kernel.boot(async () => {
      if (description.cmdline) kernel.log.info(`Kernel command line: ${description.cmdline}`);
      for (const resource of description.reserved) kernel.get(pcResources).reserve(resource);
      kernel.get(miscDevices);
      kernel.get(isaBus);
      kernel.get(auxiliaryBus);
      modules.add(...samplesBeside(this.#ownModules), ...this.#ownModules);
      if (description.isapnpConf) this.#applyConf(description.isapnpConf);

      await modules.load(eisaRoots(description));
      await modules.load(pnpCore);
      if (description.pnpIds) kernel.get(pnpLayer).addNames(description.pnpIds.text);
      for (const label of pluggedCards(this.#pc)) this.#declare(label);
      await modules.load(acpiProtocol(this.#pc.host.acpi));
      passOnWishes(kernel, description);
      await modules.load(pnpBiosProtocol);
      await modules.load(isaPnpProtocol);
      for (const driver of driversToLoad(description, this.#ownModules)) await this.#load(driver);
    });
    this.#finishSetUp([]);
  }

  async noticePlugged(label: string): Promise<void> {
    const known = this.#pnpDevices();
    this.#declare(label);
    await this.#rescan(label);
    const card = this.#description.isa.find((entry) => entry.label === label);
    if (card) {
      for (const device of this.#isaDevices()) if (!device.driver) await device.probe();
      for (const driver of [...this.#idle]) await this.#load(driver);
    }
    await this.kernel.settle();
    if (card?.chip && this.#devicesUsing(label).length === 0) {
      this.kernel.log.info(`hardware: no driver has taken ${label}; try rmmod and modprobe`);
    }
    this.#finishSetUp(known);
  }

  async noticeUnplugged(label: string): Promise<void> {
    for (const reservation of this.#declared.get(label) ?? []) await reservation.dispose();
    // The ISA bus cannot tell that a card has gone, so this does what a careful owner would.
    for (const device of this.#devicesUsing(label)) if (device.driver) await device.unbind();
    await this.#rescan(label);
    await this.kernel.settle();
  }

  /** Runs when the drivers have had their turn. Devices that were `known` before stay as they are. */
  #finishSetUp(known: readonly PnpDevice[]): void {
    for (const device of this.#pnpDevices())
      if (!known.includes(device)) switchOnIfWishedFor(device);
    for (const conflict of jumperConflicts(this.kernel, this.#pc, this.#description)) {
      this.kernel.log.warn(`hardware: ${conflict}`);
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
    if (bus === "eisa") await kernel.find(eisaBus)?.rescan();
    // A jumpered card may have come or gone under the read port.
    else if (bus === "isapnp" || bus === "isa") await kernel.find(isaPnpCards)?.rescan();
    else await kernel.find(pnpBios)?.poll();
  }

  #declare(label: string): void {
    this.#declared.set(label, declareCard(this.kernel, this.#description, label));
  }

  async #load(driver: Module): Promise<void> {
    this.#idle.delete(driver);
    try {
      await this.kernel.modules.load(driver);
    } catch (error) {
      const { code, message, evidence } = toKernelError(error);
      if (evidence.parameter !== undefined) throw error;
      if (code === "ENODEV") {
        this.#idle.add(driver);
        return;
      }
      this.#fault(`${driver.name} did not load: ${code}: ${message}`);
    }
  }

  #applyConf(conf: NamedText): void {
    const { status, stdout, stderr } = applyIsapnpConf(this.#pc.host, conf);
    for (const [level, text] of [
      ["info", stdout],
      ["warn", stderr],
    ] as const) {
      for (const line of text.split("\n").filter(Boolean))
        this.kernel.log[level](`isapnp.conf: ${line}`);
    }
    if (status === 0) return;
    const cause = stderr.split("\n").find((line) => line.includes("Fatal")) ?? stderr;
    this.#fault(`${conf.file} could not be applied: ${cause.trim()}`);
  }

  #fault(message: string): void {
    this.kernel.log.error(message);
    this.bootFaults.push(message);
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
