import { descriptorsOfSet, type DeviceOptions, type Resource } from "@plugbus/pnp-format";

/** The T of SET BLASTER, as Apogee's sound library and Creative's installers number the cards. */
export const BlasterType = { sb1: 1, sb2: 3, sbPro2: 4, sb16: 6 } as const;

/** Compatible chips have no id in common. Those of other makers imitate the Pro 2. */
const TYPES_BY_ID: readonly (readonly [RegExp, number])[] = [
  [/^(?:PNPB003|CTL0001|CTL0031|CTL004[1-5])$/, BlasterType.sb16],
  [/^(?:PNPB002|ESS(?:010[02]|0968|18[678][89])|CSC0[01]00|YMH0021)$/, BlasterType.sbPro2],
  [/^(?:ADS7180|AZT1008|OPT9310)$/, BlasterType.sbPro2],
  [/^PNPB001$/, BlasterType.sb2],
  [/^PNPB000$/, BlasterType.sb1],
];

const FIRST_16_BIT_CHANNEL = 4;
const FM_PORT = 0x388;

/** The Sound Blaster that a device with these ids is or imitates; undefined if there is none. */
export function blasterTypeOf(ids: readonly string[]): number | undefined {
  return TYPES_BY_ID.find(([pattern]) => ids.some((id) => pattern.test(id.toUpperCase())))?.[1];
}

/** For each field of SET BLASTER, its position among a device's resources of that kind, or -1. */
export type BlasterLayout = Record<"A" | "I" | "D" | "H" | "P", number>;

/**
 * Tells a compatible device's resources apart by their shape. Of two 8-bit channels, games use the
 * one that the first dependent set would put on DMA 1.
 */
export function blasterLayout(
  resources: readonly Resource[],
  options?: DeviceOptions | null,
): BlasterLayout {
  const ports = resources.filter(({ kind }) => kind === "io");
  const channels = resources.filter(({ kind }) => kind === "dma").map(({ start }) => start);
  const playback = (options ? descriptorsOfSet(options, 0) : [])
    .flatMap((descriptor) => (descriptor.kind === "dma" ? [descriptor.channels] : []))
    .findIndex((offered) => offered.includes(1));
  const is8Bit = (channel: number | undefined): boolean =>
    channel !== undefined && channel < FIRST_16_BIT_CHANNEL;
  return {
    A: ports.findIndex(({ start, size }) => (size === 16 || size === 20) && start < 0x400),
    I: resources.some(({ kind }) => kind === "irq") ? 0 : -1,
    D: is8Bit(channels[playback]) ? playback : channels.findIndex(is8Bit),
    H: channels.findIndex((channel) => !is8Bit(channel)),
    P: ports.findIndex(({ start, size }) => size === 2 && start !== FM_PORT),
  };
}

/** Whether a logical device is the MPU-401 of a sound card. */
export function isMidiPort(ids: readonly string[]): boolean {
  return ids.some((id) => /^(?:PNPB006|CSC0[01]03|AZT2001|OPT0002)$/i.test(id));
}
