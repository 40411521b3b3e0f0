/** The registers of one channel. On a word channel, addresses and counts are in words. */
export interface ChannelState {
  baseAddress: number;
  baseCount: number;
  address: number;
  /** One less than the transfers that remain. */
  count: number;
  /** Null until software has written one. */
  mode: number | null;
}

export interface ControllerState {
  channels: ChannelState[];
  command: number;
  /** These three have a bit for each channel. */
  masks: number;
  requests: number;
  terminalCounts: number;
  /** The flip-flop: the next access to an address or count is to its high byte. */
  highByte: boolean;
}

export const MODE = {
  transfer: 0x0c,
  verify: 0x00,
  toMemory: 0x04,
  fromMemory: 0x08,
  autoInitialise: 0x10,
  decrement: 0x20,
  service: 0xc0,
  block: 0x80,
  cascade: 0xc0,
} as const;

const STATUS_AND_COMMAND = 8;
const REQUEST = 9;
const SINGLE_MASK = 10;
const MODE_REGISTER = 11;
const CLEAR_FLIP_FLOP = 12;
const MASTER_CLEAR = 13;
const CLEAR_MASKS = 14;
const ALL_MASKS = 15;
const COMMAND_DISABLE = 0x04;
const SET = 0x04;

const CONTROL_NAMES: Record<"read" | "write", Readonly<Record<number, string>>> = {
  read: { 0: "status", 5: "temporary", 7: "masks" },
  write: [
    "command",
    "request",
    "mask",
    "mode",
    "clear flip-flop",
    "master clear",
    "clear masks",
    "masks",
  ],
};

/** The registers of an Intel 8237A. `DmaSystem` moves the data. */
export class Controller {
  state: ControllerState = atPowerOn();

  reset(): void {
    this.state = atPowerOn();
  }

  channel(index: number): ChannelState {
    const channel = this.state.channels[index];
    if (!channel) throw new RangeError(`an 8237 has no channel ${index}`);
    return channel;
  }

  /** Whether it would answer a request on a channel now. */
  serves(index: number): boolean {
    return !(this.state.command & COMMAND_DISABLE) && !(this.state.masks & (1 << index));
  }

  /** Counts transfers off, and returns whether the count ran out. */
  advance(index: number, transfers: number): boolean {
    const channel = this.channel(index);
    const mode = channel.mode ?? 0;
    const isTerminal = transfers > channel.count;
    channel.address = (channel.address + (mode & MODE.decrement ? -transfers : transfers)) & 0xffff;
    channel.count = (channel.count - transfers) & 0xffff;
    this.state.requests &= ~(1 << index);
    if (!isTerminal) return false;
    this.state.terminalCounts |= 1 << index;
    if (mode & MODE.autoInitialise) {
      channel.address = channel.baseAddress;
      channel.count = channel.baseCount;
    } else {
      this.state.masks |= 1 << index;
    }
    return true;
  }

  read(register: number): number {
    const { state } = this;
    if (register < STATUS_AND_COMMAND) {
      const channel = this.channel(register >> 1);
      return ((register & 1 ? channel.count : channel.address) >> this.#toggle()) & 0xff;
    }
    if (register === STATUS_AND_COMMAND) {
      const status = (state.requests << 4) | state.terminalCounts;
      // A device that is still waiting asks again before the next read.
      state.requests = state.terminalCounts = 0;
      return status;
    }
    // The 8237 itself cannot show its masks, but the chipsets that replaced it do.
    if (register === ALL_MASKS) return 0xf0 | state.masks;
    return register === MASTER_CLEAR ? 0 : 0xff;
  }

  /** Returns the channel on which this write made a software request, if it did. */
  write(register: number, value: number): number | undefined {
    const { state } = this;
    const bit = 1 << (value & 3);
    switch (register) {
      case STATUS_AND_COMMAND:
        state.command = value;
        break;
      case REQUEST:
        return value & SET && !(state.command & COMMAND_DISABLE) ? value & 3 : undefined;
      case SINGLE_MASK:
        state.masks = value & SET ? state.masks | bit : state.masks & ~bit;
        break;
      case MODE_REGISTER:
        this.channel(value & 3).mode = value & ~3;
        break;
      case CLEAR_FLIP_FLOP:
        state.highByte = false;
        break;
      case MASTER_CLEAR:
        this.state = { ...atPowerOn(), channels: state.channels };
        break;
      case CLEAR_MASKS:
        state.masks = 0;
        break;
      case ALL_MASKS:
        state.masks = value & 0x0f;
        break;
      default:
        this.#writeAddressOrCount(register, value);
    }
    return undefined;
  }

  #writeAddressOrCount(register: number, value: number): void {
    const channel = this.channel(register >> 1);
    const shift = this.#toggle();
    const fields =
      register & 1 ? (["baseCount", "count"] as const) : (["baseAddress", "address"] as const);
    for (const field of fields)
      channel[field] = (channel[field] & (0xff00 >> shift)) | (value << shift);
  }

  /** Returns the position of the byte that the flip-flop pointed to. */
  #toggle(): number {
    this.state.highByte = !this.state.highByte;
    return this.state.highByte ? 0 : 8;
  }
}

export function registerName(
  firstChannel: number,
  register: number,
  direction: "read" | "write",
): string | undefined {
  if (register >= STATUS_AND_COMMAND)
    return CONTROL_NAMES[direction][register - STATUS_AND_COMMAND];
  return `channel ${firstChannel + (register >> 1)} ${register & 1 ? "count" : "address"}`;
}

function atPowerOn(): ControllerState {
  const channel = (): ChannelState => ({
    baseAddress: 0,
    baseCount: 0,
    address: 0,
    count: 0,
    mode: null,
  });
  return {
    channels: [channel(), channel(), channel(), channel()],
    command: 0,
    masks: 0x0f,
    requests: 0,
    terminalCounts: 0,
    highByte: false,
  };
}
