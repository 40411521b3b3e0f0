import { chipSites } from "@plugbus/catalogue";
import type { Kernel, Module } from "@plugbus/driver-core";
import type { MachineDescription } from "@plugbus/machine-description";
import { pcResources } from "@plugbus/pc-resources";
import { irqLine, xtIrqLine, type Resource } from "@plugbus/pnp-format";

/** The chips whose sample driver has another name than theirs. */
const DRIVER_OF_CHIP = new Map([
  ["uart", "serial"],
  ["modem", "serial"],
  ["parallel", "parport"],
  ["sb", "sb16"],
  ["opl2", "opl3"],
]);
/**
 * These drivers probe the standard addresses by themselves, so they get parameters only if one of
 * their cards has a model.
 */
const SCANNING_DRIVERS = ["serial", "parport", "gameport"];
const DRIVERS_NEEDING_IRQ = ["dio"];
/** The most entries that a sample driver's list parameters, such as `base=`, accept. */
const MAX_CARDS = 32;
const JOYSTICK_PORT = 0x201;

/** A chip's settings under the names of the drivers' parameters. 0 stands for none. */
function settingsOf(
  chip: string,
  resources: readonly Resource[],
  isXt: boolean,
): Record<string, number> {
  const starts = (kind: Resource["kind"]): number[] =>
    resources.filter((resource) => resource.kind === kind).map(({ start }) => start);
  const [first = 0, second = 0, third = 0] = starts("io");
  const [irq = 0] = starts("irq");
  // A floppy controller's range is often written without its first two ports.
  let base = chip === "floppy" ? first & ~7 : first;
  if (chip === "gameport" && first === JOYSTICK_PORT - 1 && resources[0]?.size !== 1) base++;
  return {
    base,
    control: second,
    mpu: chip === "sb" ? 0 : second,
    fm: chip === "sb" ? second : third,
    irq: isXt ? xtIrqLine(irq) : irqLine(irq),
    dma: starts("dma").find((channel) => channel < 4) ?? (chip === "floppy" ? 2 : 1),
    dma16: starts("dma").find((channel) => channel > 4) ?? 0,
  };
}

/** A user's own driver loads first, and keeps the card that it takes. */
function hasDriver(kernel: Kernel, [ports]: readonly Resource[]): boolean {
  const holders = ports?.kind === "io" ? kernel.get(pcResources).holdersOf(ports) : [];
  return holders.some(({ devicePath }) => devicePath !== undefined);
}

/**
 * The parameters that tell a sample driver of the description's jumpered cards, as an options line
 * in modprobe.conf would. There are none if the kernel command line sets any of them.
 */
export function jumperedParameters(
  kernel: Kernel,
  description: MachineDescription,
  driver: Module,
): string {
  const cards = description.isa
    .filter(({ skip, chip }) => !skip && chip !== null)
    .flatMap(({ chip, model, resources }) =>
      chipSites(model, resources).flatMap((site) => {
        const name = site.extra ?? chip?.name.toLowerCase() ?? "";
        if ((DRIVER_OF_CHIP.get(name) ?? name) !== driver.name) return [];
        const settings = settingsOf(name, site.resources, description.board === "xt");
        const canWork =
          settings.base && (settings.irq || !DRIVERS_NEEDING_IRQ.includes(driver.name));
        return canWork && !hasDriver(kernel, site.resources) ? { model, settings } : [];
      }),
    )
    .slice(0, driver.name === "watchdog" ? 1 : MAX_CARDS);
  if (SCANNING_DRIVERS.includes(driver.name) && !cards.some(({ model }) => model)) return "";
  const names = Object.keys(cards[0]?.settings ?? {}).filter((name) => driver.parameters?.[name]);
  if (names.some((name) => kernel.commandLine.get(`${driver.name}.${name}`) !== undefined))
    return "";
  return names
    .map((name) => `${name}=${cards.map(({ settings }) => settings[name]).join(",")}`)
    .join(" ");
}
