import { descriptorsOfSet, hex, irqLine } from "@plugbus/pnp-format";
import type { Descriptor, DeviceOptions, Resource, ResourceKind } from "@plugbus/pnp-format";
import { listed } from "../explanation/words.js";
import type { DeviceRequest, Pin } from "../problem.js";
import { offers } from "../rules/descriptors.js";

/** A value that DOS programs assume a sound device or a serial port to have. */
export interface DosDefault {
  /** What the value is for, such as "FM". */
  readonly role: "Sound Blaster" | "MIDI" | "FM" | "joystick" | "serial";
  readonly kind: ResourceKind;
  /** Any of these will do; the first is best. */
  readonly starts: readonly number[];
  /** Where programs can be told to look instead. */
  readonly substitutes?: readonly number[];
  /** The lengths that tell such a range from another kind of card's at the same address. */
  readonly sizes?: readonly number[];
  /** Which of the device's descriptors of this kind it is for, where it has several. */
  readonly position?: number;
}

type Values = Omit<DosDefault, "role">;

const BLASTER_PORTS: DosDefault = {
  role: "Sound Blaster",
  kind: "io",
  starts: [0x220],
  substitutes: [0x240, 0x260, 0x280],
  sizes: [16, 20, 24],
};
const BLASTER_IRQ: DosDefault = { role: "Sound Blaster", kind: "irq", starts: [5, 7] };
const BLASTER_DMA: DosDefault = { role: "Sound Blaster", kind: "dma", starts: [1] };
const FM_PORTS: DosDefault = { role: "FM", kind: "io", starts: [0x388] };
const MIDI_PORTS: DosDefault = {
  role: "MIDI",
  kind: "io",
  starts: [0x330],
  substitutes: [0x300],
  sizes: [2],
};
const MIDI_IRQ: DosDefault = { role: "MIDI", kind: "irq", starts: [9] };
const JOYSTICK_PORTS: DosDefault = {
  role: "joystick",
  kind: "io",
  starts: [0x200, 0x201],
  sizes: [1, 8],
};

const SERIAL_PORTS = [0x3f8, 0x2f8, 0x3e8, 0x2e8];

/**
 * A Gravis UltraSound offers the same resources as a Sound Blaster, plus this range. It needs no
 * defaults, because its software reads `ULTRASND`.
 */
const ULTRASOUND_PORTS = { kind: "io", starts: [0x320], sizes: [8, 16] } as const;

/** The first of the default's values that a descriptor offers. */
export function startFor(wanted: Values, descriptor: Descriptor): number | undefined {
  if (descriptor.kind !== wanted.kind) return undefined;
  if (wanted.sizes && "size" in descriptor && !wanted.sizes.includes(descriptor.size))
    return undefined;
  return wanted.starts.find((start) => offers(descriptor, start));
}

/**
 * A range that may go to many places, such as an IDE control port, reaches a default by chance. A
 * range counts as meant for the default only if its lowest start is the default, or is just below
 * it and the range has few starts.
 */
function isMadeFor(wanted: Values, descriptor: Descriptor): boolean {
  const start = startFor(wanted, descriptor);
  if (descriptor.kind !== "io" || start === undefined) return false;
  const { min, max } = descriptor;
  return start === min ? max - min < 0x100 : start - min <= 0x30 && max - min < 0xc0;
}

/** Whether a device with these resources is where programs look for it. */
export function hasDefault({ kind, starts }: DosDefault, resources: readonly Resource[]): boolean {
  return resources.some(
    (one) => one.kind === kind && starts.includes(kind === "irq" ? irqLine(one.start) : one.start),
  );
}

/**
 * The defaults that a device could have, the most important first. Compatible cards have no id in
 * common, so they are recognised by the resources that they offer: a Sound Blaster offers 0x220, an
 * IRQ and DMA 1.
 */
export function dosDefaultsOf(options: DeviceOptions, present?: Pin): DosDefault[] {
  // A serial port keeps the usual line that it has. One that is not set yet follows its own preferences.
  const [port, line] = [present?.io?.[0], present?.irq?.[0]];
  if (SERIAL_PORTS.includes(port ?? 0) && (line === 3 || line === 4))
    return [{ role: "serial", kind: "irq", starts: line === 3 ? [3, 4] : [4, 3] }];
  const descriptors = options.entries.map(({ descriptor }) => descriptor);
  const has = (kind: ResourceKind): boolean => descriptors.some((one) => one.kind === kind);
  const canHave = (wanted: Values): boolean =>
    descriptors.some((descriptor) => startFor(wanted, descriptor) !== undefined);
  const isMeantFor = (wanted: Values): boolean =>
    descriptors.some((descriptor) => isMadeFor(wanted, descriptor));
  const ports = [FM_PORTS, MIDI_PORTS, JOYSTICK_PORTS].filter(isMeantFor);
  if (
    canHave(BLASTER_PORTS) &&
    canHave(BLASTER_DMA) &&
    has("irq") &&
    !isMeantFor(ULTRASOUND_PORTS)
  ) {
    const playback = { ...BLASTER_DMA, position: playbackPosition(options) };
    return [BLASTER_PORTS, ...[BLASTER_IRQ].filter(canHave), playback, ...ports];
  }
  const isMidiInterface = ports.includes(MIDI_PORTS) && !has("dma") && canHave(MIDI_IRQ);
  return isMidiInterface ? [...ports, MIDI_IRQ] : ports;
}

/** Of two channels, games use the one that the card's first set puts on DMA 1. */
function playbackPosition(options: DeviceOptions): number {
  const channels = descriptorsOfSet(options, 0).filter(({ kind }) => kind === "dma");
  return Math.max(
    0,
    channels.findIndex((descriptor) => offers(descriptor, 1)),
  );
}

/** Says which defaults a device that could have had them goes without; undefined if there are none. */
export function describeLostDefaults(
  { name, options, present, pin }: DeviceRequest,
  resources: readonly Resource[],
): string | undefined {
  const isOwnersChoice = ({ kind, starts }: DosDefault): boolean =>
    present
      ? !present[kind]?.some(
          (start) => start !== null && starts.includes(kind === "irq" ? irqLine(start) : start),
        )
      : pin?.[kind]?.some((start) => start !== null) === true;
  const lost = dosDefaultsOf(options, present).filter(
    (wanted) => !hasDefault(wanted, resources) && !isOwnersChoice(wanted),
  );
  if (lost.length === 0) return undefined;
  const values = lost.map(({ role, kind, starts }) => {
    if (kind === "io")
      return `${hex(starts[0] ?? 0)} for ${role === "joystick" || role === "Sound Blaster" ? `the ${role}` : role}`;
    return role === "MIDI"
      ? "IRQ 2/9 for MIDI"
      : `${kind.toUpperCase()} ${starts.toSorted((a, b) => a - b).join(" or ")}`;
  });
  return `${name} has to do without ${listed(values)}, which DOS programs assume`;
}
