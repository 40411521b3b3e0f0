import { andThen, KernelError, type Attributes } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import type { PcDevice } from "@plugbus/pc-resources";
import { concatBytes, hexBytes } from "@plugbus/pnp-format";
import { runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName, parseInRange } from "../support/files.js";
import { describeIrq } from "../support/irq.js";
import { ReceiveQueue } from "../support/receive-queue.js";

// Lengths leave out the CRC, which the chip adds and checks.
const HEADER_LENGTH = 14;
const SHORTEST_FRAME = 60;
export const LONGEST_FRAME = 1514;
const RECEIVE_LIMIT = 64;

/** What differs from one network card to the next. */
export interface EthernetChip extends Chip {
  /** The six bytes of its station address. */
  readonly address: Uint8Array;
  /** While it is set, frames come back to the receiver and do not reach the wire. */
  isLooped: boolean;
  transmit(frame: Uint8Array): void;
  /** Empties the receiver, which also ends its interrupt. */
  takeFrames(): Uint8Array[];
}

export interface EthernetOptions {
  /** For the log, such as "NE2000 at 0x300". */
  readonly title: string;
  /** Without one, the card is polled. */
  readonly irq: number | undefined;
  readonly shared?: boolean;
}

/** Tests a card and gives it the node /dev/eth<n>, where each read or write is one frame. */
export function registerEthernet(
  device: PcDevice,
  chip: EthernetChip,
  { title, irq, shared }: EthernetOptions,
): void {
  testLoopback(chip);
  const received = new ReceiveQueue({
    limit: RECEIVE_LIMIT,
    collect: () => chip.takeFrames(),
    isPolled: irq === undefined,
    clock: device.clock,
  });
  if (irq !== undefined) device.requestIrq(irq, () => received.fill(), { shared });
  runWhileBound(device, chip);

  const name = freeNodeName(device, "eth");
  registerMisc(device, {
    name,
    attributes: attributesOf(chip, received),
    open: () => ({
      read: (_length, call) => andThen(received.take(1, call), concatBytes),
      write(frame) {
        chip.transmit(padded(frame));
        // A looped frame may come back without an interrupt.
        if (chip.isLooped) received.fill();
        else received.poll();
      },
    }),
  });
  device.log.info(`${name}: ${title}, ${describeIrq(irq)}, ${hexBytes(chip.address, ":")}`);
}

/** A frame that the card sends to itself shows that data reaches it and comes back. */
function testLoopback(chip: EthernetChip): void {
  const sent = Uint8Array.from({ length: SHORTEST_FRAME }, (_, index) => index);
  sent.set([...chip.address, ...chip.address]);
  chip.isLooped = true;
  chip.start();
  try {
    chip.transmit(sent);
    const [received] = chip.takeFrames();
    if (received?.join() !== sent.join()) {
      throw new KernelError("EIO", "a frame sent in loopback did not come back whole");
    }
  } finally {
    chip.isLooped = false;
    chip.stop();
  }
}

function padded(frame: Uint8Array): Uint8Array {
  const { length } = frame;
  if (length < HEADER_LENGTH || length > LONGEST_FRAME) {
    const message = `a frame has ${HEADER_LENGTH} to ${LONGEST_FRAME} bytes, not ${length}`;
    throw new KernelError(length < HEADER_LENGTH ? "EINVAL" : "EMSGSIZE", message);
  }
  return concatBytes([frame, new Uint8Array(Math.max(0, SHORTEST_FRAME - length))]);
}

function attributesOf(chip: EthernetChip, received: ReceiveQueue<Uint8Array>): Attributes<unknown> {
  return {
    address: { show: () => hexBytes(chip.address, ":") },
    loopback: {
      show: () => (chip.isLooped ? "1" : "0"),
      store(_, text) {
        chip.isLooped = parseInRange(text, 0, 1) === 1;
      },
    },
    dropped: { show: () => String(received.dropped) },
  };
}
