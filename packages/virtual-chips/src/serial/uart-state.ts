import { type HayesState, hayesAtPowerOn } from "./hayes.js";

/** What is on the other end of the line. */
export type UartPeer =
  { readonly kind: "nothing" | "terminal" } | { readonly kind: "modem"; readonly identity: string };

export interface UartState {
  divisor: number;
  interruptEnable: number;
  fifoControl: number;
  lineControl: number;
  modemControl: number;
  scratch: number;
  /** The error bits of the line status register, which a read clears. */
  lineErrors: number;
  modemPins: number;
  modemStatus: number;
  transmitEmptyPending: boolean;
  lastReceived: number;
  receiver: number[];
  /** Sent by the other end, which holds it back until the receiver has room. */
  incoming: number[];
  sent: number[];
  modem: HayesState | null;
}

// These stand in the receiver for the zero character that a break or a framing error leaves there.
export const BREAK = 0x100;
export const GARBLED = 0x200;

const PINS_OF_PEER = { nothing: 0, terminal: 0xb0, modem: 0x30 } as const;

export function uartAtPowerOn(peer: UartPeer): UartState {
  return {
    divisor: 12,
    interruptEnable: 0,
    fifoControl: 0,
    lineControl: 0,
    modemControl: 0,
    scratch: 0,
    lineErrors: 0,
    modemPins: PINS_OF_PEER[peer.kind],
    modemStatus: PINS_OF_PEER[peer.kind],
    transmitEmptyPending: false,
    lastReceived: 0,
    receiver: [],
    incoming: [],
    sent: [],
    modem: peer.kind === "modem" ? hayesAtPowerOn(peer.identity) : null,
  };
}
