import { matchesId } from "@plugbus/pnp-core";
import { descriptorsOfSet, hexDigits, type Resource } from "@plugbus/pnp-format";
import { offers } from "@plugbus/resource-solver";
import type { Part } from "../inventory/part.js";

const DSP_PORTS = 16;
const MIDI_PORTS = 2;
const FIRST_16_BIT_CHANNEL = 4;
const SOUND_BLASTER_PRO = 4;
const SOUND_BLASTER_16 = 6;

export interface PartWithResources {
  readonly part: Part;
  readonly resources: readonly Resource[];
}

/**
 * The line that DOS games read, or null. Compatible cards have no id in common, so they are known by
 * their shape: 16 ports that can be at 0x220, an IRQ and an 8-bit DMA channel.
 */
export function blasterLine(
  { part, resources }: PartWithResources,
  sameCard: readonly PartWithResources[],
): string | null {
  const dsp = resources.find(
    ({ kind, start, size }) => kind === "io" && size === DSP_PORTS && start < 0x400,
  );
  const irq = resources.find(({ kind }) => kind === "irq");
  const channels = resources.filter(({ kind }) => kind === "dma").map(({ start }) => start);
  const low = channels.filter((channel) => channel < FIRST_16_BIT_CHANNEL);
  const dma = low[playbackChannel(part)] ?? low[0];
  if (!dsp || !irq || dma === undefined) return null;
  if (![0x220, 0x240, 0x260, 0x280].some((base) => dsp.start === base || canBeAt(part, base)))
    return null;

  const high = channels.find((channel) => channel >= FIRST_16_BIT_CHANNEL);
  const midi = [{ part, resources }, ...sameCard].map(midiPort).find((port) => port !== undefined);
  const wavetable = sameCard.find((other) => hasId(other.part, "CTL002X"))?.resources[0]?.start;
  const is16Bit = high !== undefined || hasId(part, "CTLXXXX");
  const fields = [
    `A${hexDigits(dsp.start)}`,
    `I${irq.start}`,
    `D${dma}`,
    high === undefined ? "" : `H${high}`,
    midi === undefined ? "" : `P${hexDigits(midi)}`,
    wavetable === undefined ? "" : `E${hexDigits(wavetable)}`,
    `T${is16Bit ? SOUND_BLASTER_16 : SOUND_BLASTER_PRO}`,
  ];
  return `SET BLASTER=${fields.filter(Boolean).join(" ").toUpperCase()}`;
}

/** Of two channels, games use the one that the card would like to be DMA 1. */
function playbackChannel({ options }: Part): number {
  const channels = options ? descriptorsOfSet(options, 0).filter(({ kind }) => kind === "dma") : [];
  return channels.findIndex((descriptor) => offers(descriptor, 1));
}

function midiPort({ part, resources }: PartWithResources): number | undefined {
  const ports = resources.filter(({ kind, size }) => kind === "io" && size === MIDI_PORTS);
  const usual = ports.find(({ start }) => start >= 0x300 && start <= 0x334);
  if (hasId(part, "PNP0600") || hasId(part, "CTL2011")) return undefined;
  return (usual ?? (canBeAt(part, 0x330) ? ports[0] : undefined))?.start;
}

function canBeAt({ options }: Part, port: number): boolean {
  const entries = options?.entries ?? [];
  return entries.some(({ descriptor }) => descriptor.kind === "io" && offers(descriptor, port));
}

function hasId({ ids }: Part, pattern: string): boolean {
  return ids.some((id) => matchesId(pattern, id));
}
