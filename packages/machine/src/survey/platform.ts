import { acpiProtocol, pnpAcpi } from "@plugbus/acpi-protocol";
import { errorCode, Kernel, runSteps, toKernelError, wait } from "@plugbus/driver-core";
import type { KernelOptions, Registration, Steps } from "@plugbus/driver-core";
import { isaPnpCards, isaPnpProtocol } from "@plugbus/isapnp-protocol";
import { applyIsapnpConf } from "@plugbus/isapnptools";
import type { MachineDescription, NamedText } from "@plugbus/machine-description";
import { installPcResources, pcResources } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer, type PnpDevice, type PnpWishes } from "@plugbus/pnp-core";
import { BiosNodeOffset, decodeIdentifier, readCard, type Card } from "@plugbus/pnp-format";
import { pnpBiosProtocol } from "@plugbus/pnpbios-protocol";
import { systemMemoryReservations } from "@plugbus/resource-solver";
import { createVirtualPc, type VirtualPc } from "@plugbus/virtual-pc";
import { eisaRoots } from "../boot/modules.js";
import { firmwareEntries, surveyFirmware } from "./firmware.js";
import { boardAndReserved, eisaDevice, jumperedDevice, slotOf } from "./non-pnp-hardware.js";
import { surveyCards, type Scan } from "./pnp-cards.js";
import { ownedBy, reservationsOfDevice, type Survey } from "./types.js";

/**
 * A kernel with its buses and protocols but no drivers. It has been given the description's wishes
 * (`pin`, `require`, `skip` and `slot`), and reservations for the hardware that it cannot discover.
 * A boot and a plan both start from this.
 */
export class Platform {
  readonly kernel: Kernel;
  /** The errors during boot that belong to no single device. */
  readonly faults: string[] = [];
  readonly #pc: Pick<VirtualPc, "host" | "cards">;
  readonly #description: MachineDescription;
  readonly #cards = new Map<Uint8Array, Card>();
  #declared: Registration[] = [];
  #noScan: Scan = "disabled";

  constructor(
    pc: Pick<VirtualPc, "host" | "cards">,
    description: MachineDescription,
    options: KernelOptions = {},
  ) {
    const { host } = pc;
    this.#pc = pc;
    this.#description = description;
    this.kernel = new Kernel({ ...options, clock: host.clock, commandLine: description.cmdline });
    installPcResources(this.kernel, host, description.board === "xt" ? "xt" : "at");
  }

  /** Builds the hardware and lets the protocols find what is there. No driver loads, so nothing waits. */
  static trial(description: MachineDescription, stored?: { load(): string | undefined }): Platform {
    const nvram = stored && { load: () => stored.load(), save: () => undefined };
    const platform = new Platform(
      createVirtualPc(description, { namedChipsOnly: true, nvram }),
      description,
    );
    void runSteps(platform.loadProtocols());
    return platform;
  }

  /** How the command line tells the kernel to choose resources. */
  get allocator(): "solver" | "first-fit" {
    return this.kernel.commandLine.get("pnp.allocator") === "first-fit" ? "first-fit" : "solver";
  }

  get readPort(): number | undefined {
    return this.kernel.find(isaPnpCards)?.readPort;
  }

  *loadProtocols(): Steps {
    const { kernel } = this;
    const { modules } = kernel;
    const description = this.#description;
    for (const resource of description.reserved) kernel.get(pcResources).reserve(resource);
    if (description.isapnpConf) this.#applyConf(description.isapnpConf);
    yield* wait(modules.load(eisaRoots(description)));
    yield* wait(modules.load(pnpCore));
    const layer = kernel.get(pnpLayer);
    if (description.pnpIds) layer.addNames(description.pnpIds.text);
    yield* wait(modules.load(acpiProtocol(this.#pc.host.acpi)));
    for (const entry of description.acpi?.devices ?? [])
      applyWishes(kernel.find(pnpAcpi)?.deviceAt(entry.path), {
        ...entry,
        slot: slotOf(description, {}),
      });
    // Wishes are applied as each device is added, so that a card plugged in later has them before a
    // driver probes it.
    layer.bus.addNotifier((event, { data: device }) => {
      if (event === "add-device") applyWishes(device, this.#wishesFor(device));
    });
    yield* wait(modules.load(pnpBiosProtocol));
    this.declare();
    try {
      yield* wait(modules.load(isaPnpProtocol));
    } catch (error) {
      if (errorCode(error) !== "EBUSY") throw error;
      this.#noScan = "failed";
      this.fault(toKernelError(error).message);
    }
    this.declare();
  }

  /** What the kernel has found, and what only the description can tell. Wishes come from `description`. */
  survey(description: MachineDescription = this.#description, quirks = true): Survey {
    const { kernel } = this;
    const out = this.#unpluggedLabels();
    const isIn = ({ label }: { label: string }): boolean => !out.has(label);
    const own = (kernel.find(pnpLayer)?.reservations ?? []).filter((one) => !("owner" in one));
    const survey: Survey = {
      devices: [
        ...description.isa.flatMap((entry, index) => {
          // The shell can plug in a card that its description skips.
          const isPutBack = entry.skip && isIn(entry) && entry === this.#description.isa[index];
          const card = isPutBack ? { ...entry, skip: false } : entry;
          return isIn(card) || (card.skip && card.plugged)
            ? jumperedDevice(card, index, slotOf(description, card))
            : [];
        }),
        ...(description.eisa?.slots ?? []).flatMap((entry, index) =>
          out.has(`eisa${entry.slot}`) ? [] : eisaDevice(entry, index, kernel),
        ),
      ],
      reserved: [
        ...boardAndReserved(description),
        ...systemMemoryReservations().flatMap((one) => ownedBy("board", one.holder, [one])),
        ...own.flatMap((one) =>
          ownedBy(one.ignoresAliases ? "isapnp" : "cmdline", one.holder, [one]),
        ),
      ],
      faults: [...this.faults],
      warnings: [...(description.warnings ?? [])],
    };
    surveyFirmware(survey, kernel, firmwareEntries(description, !out.has("dock")), quirks);
    const cards = description.isapnp.flatMap((entry, index) =>
      isIn(entry)
        ? { entry, card: this.#parsedCard(entry.rom), index, slot: slotOf(description, entry) }
        : [],
    );
    surveyCards(survey, kernel.find(isaPnpCards) ?? this.#noScan, cards, quirks);
    for (const { label, wishes, options } of survey.devices.filter((one) => !one.exclusion)) {
      if (wishes.skip)
        survey.warnings.push(`${label} cannot be switched off, so it is not skipped`);
      if (wishes.pin && !options)
        survey.warnings.push(`${label} cannot be set, so its pin has no effect`);
    }
    return survey;
  }

  /**
   * Reserves the resources of all hardware that the kernel cannot see, so that no PnP device or
   * read port gets them. Before a rescan, pass an empty `isapnp`: a card that has just been plugged
   * in holds nothing yet.
   */
  declare(isapnp: MachineDescription["isapnp"] = this.#description.isapnp): void {
    const layer = this.kernel.find(pnpLayer);
    for (const registration of this.#declared) void registration.dispose();
    const description = this.#description;
    const { devices, reserved } = this.survey({ ...description, isapnp });
    this.#declared = [
      ...reserved.filter(
        ({ owner }) =>
          owner !== "cmdline" &&
          owner !== "isapnp" &&
          (owner !== "reserved" || description.board === "xt"),
      ),
      ...devices.flatMap((device) => (device.pnp ? [] : reservationsOfDevice(device))),
    ].flatMap((reservation) => layer?.reserve(reservation) ?? []);
  }

  fault(message: string, options?: ErrorOptions): void {
    this.kernel.log.error(message, options);
    this.faults.push(message);
  }

  #wishesFor({ card, number }: PnpDevice): PnpWishes {
    const description = this.#description;
    if (!card) {
      const node = description.pnpbios?.nodes.find(
        ({ bytes }) => bytes[BiosNodeOffset.handle] === number,
      );
      return { ...node, slot: slotOf(description, {}) };
    }
    const out = this.#unpluggedLabels();
    const entry = description.isapnp.find(({ label, rom }) => {
      const { id, serial } = decodeIdentifier(rom);
      return id === card.id && serial === card.serial && !out.has(label);
    });
    return {
      ...entry?.devices.find(({ logical }) => logical === number),
      slot: slotOf(description, entry ?? {}),
    };
  }

  #unpluggedLabels(): Set<string> {
    return new Set(this.#pc.cards().flatMap(({ label, plugged }) => (plugged ? [] : label)));
  }

  #parsedCard(rom: Uint8Array): Card {
    const card = this.#cards.get(rom) ?? readCard(rom);
    this.#cards.set(rom, card);
    return card;
  }

  #applyConf(conf: NamedText): void {
    const { status, stdout, stderr } = applyIsapnpConf(this.#pc.host, conf);
    const { log } = this.kernel;
    for (const line of stdout.split("\n").filter(Boolean)) log.info(`isapnp.conf: ${line}`);
    for (const line of stderr.split("\n").filter(Boolean)) log.warn(`isapnp.conf: ${line}`);
    if (status === 0) return;
    const cause = stderr.split("\n").find((line) => line.includes("Fatal")) ?? stderr;
    this.fault(`${conf.file} could not be applied: ${cause.trim()}`);
  }
}

function applyWishes(device: PnpDevice | undefined, wishes: PnpWishes): void {
  const { pin, required, skip, slot } = wishes;
  if (pin || required || skip || slot) device?.setWishes({ pin, required, skip, slot });
}
