import { addAuxiliaryDevice } from "@plugbus/auxiliary-bus";
import { undoneBy } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import type { PcDevice, PortWindow } from "@plugbus/pc-resources";
import { hex } from "@plugbus/pnp-format";
import { missingChip, runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName } from "../support/files.js";
import { describeIrq, listenIfWired, type IrqWiring } from "../support/irq.js";
import { RequestGate } from "../support/request-gate.js";
import { Dsp } from "./dsp.js";
import { midiPort, synthesiser } from "./functions.js";
import { Mixer } from "./mixer.js";
import { OssFile } from "./oss-file.js";
import { Pcm, type PcmChannels } from "./pcm.js";

const INTERRUPT_8_BIT = 0x01;
const INTERRUPT_16_BIT = 0x02;
const INTERRUPT_MIDI = 0x04;
/** In the DSP's range, every card has an OPL2's two ports here. From the Pro on, 0 has all four. */
const OLD_SYNTHESISER_OFFSET = 8;

/** How a card's audio device is set, by Plug and Play or by jumpers. */
export interface AudioSettings {
  readonly ports: PortWindow;
  readonly midiPorts: PortWindow | undefined;
  readonly fmPorts: PortWindow | undefined;
  readonly irq: IrqWiring;
  /** The 8-bit channel, and then the other. If undefined, the card is asked. */
  readonly dma: readonly number[] | undefined;
}

/** Serves /dev/dsp<n>, and hands the synthesiser and the MIDI port to their own drivers. */
export function probeAudio(device: PcDevice, settings: AudioSettings): Chip {
  const { clock } = device;
  const { ports, midiPorts, fmPorts } = settings;
  const dsp = new Dsp(ports, clock);
  if (!dsp.identify()) throw missingChip(device, "Sound Blaster DSP", ports.start);
  const mixer = dsp.isSb16 ? new Mixer(ports) : undefined;
  const { wiring, dma } = completeSettings(settings, mixer);

  const channels = requestChannels(device, dma);
  const midiHandlers = new Set<() => void>();
  let pcm: Pcm | undefined = undefined;
  const irq = listenIfWired(device, wiring, () => {
    const pending = mixer?.pendingInterrupts() ?? INTERRUPT_8_BIT;
    if (pending & INTERRUPT_8_BIT) dsp.acknowledge(8);
    if (pending & INTERRUPT_16_BIT) dsp.acknowledge(16);
    if (pending & (INTERRUPT_8_BIT | INTERRUPT_16_BIT)) pcm?.interrupt();
    if (pending & INTERRUPT_MIDI) for (const handler of midiHandlers) handler();
  });
  const stream = (pcm = new Pcm(device, dsp, irq === undefined ? undefined : channels));
  const gate = new RequestGate();
  const chip = runWhileBound(device, {
    gate,
    finish: () => stream.drain(device),
    start() {
      stream.stop();
      mixer?.registers.resume();
    },
    stop() {
      stream.stop();
      dsp.reset();
      mixer?.registers.suspend();
    },
  });

  const name = freeNodeName(device, "dsp");
  registerMisc(device, {
    name,
    attributes: mixer?.attributes(),
    open: () => new OssFile(device, dsp, stream, gate),
  });
  const place = `at ${hex(ports.start)}, ${describeIrq(irq)}`;
  device.log.info(`${name}: Sound Blaster DSP ${dsp.version} ${place}`);

  const offset = fmPorts || dsp.isSb16 ? 0 : OLD_SYNTHESISER_OFFSET;
  addAuxiliaryDevice(device, synthesiser, { data: { ports: fmPorts ?? ports, offset, clock } });
  if (midiPorts) {
    const onInterrupt = (handler: () => void): Disposable => {
      midiHandlers.add(handler);
      return undoneBy(() => midiHandlers.delete(handler));
    };
    addAuxiliaryDevice(device, midiPort, {
      data: { ports: midiPorts, clock, onInterrupt: irq === undefined ? undefined : onInterrupt },
    });
  }
  return chip;
}

/** What a jumpered card's owner has not said, the mixer of a Sound Blaster 16 can tell. */
function completeSettings(
  { irq, dma }: AudioSettings,
  mixer: Mixer | undefined,
): { wiring: IrqWiring; dma: readonly number[] } {
  const found = irq.line === "unknown" || !dma ? mixer?.wiring() : undefined;
  return {
    wiring: irq.line === "unknown" ? { ...irq, line: found?.irq ?? "none" } : irq,
    dma: dma ?? [found?.dma, found?.dma16].filter((channel) => channel !== undefined),
  };
}

/** Without a 16-bit channel, samples of 16 bits go over the 8-bit one. */
function requestChannels(device: PcDevice, numbers: readonly number[]): PcmChannels | undefined {
  const channels = [...new Set(numbers)].map((number) => device.requestDma(number));
  const [narrow, wide] = [1, 2].map((width) => channels.find((each) => each.width === width));
  return narrow && { 8: narrow, 16: wide ?? narrow };
}
