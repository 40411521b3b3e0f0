import { BiosStatus, hex } from "@plugbus/pnp-format";

const MEANINGS: Readonly<Record<Exclude<keyof typeof BiosStatus, "success">, string>> = {
  escdIoError: "the non-volatile store could not be read or written",
  escdInvalid: "the ESCD is not valid",
  escdBufferTooSmall: "the buffer is too small for the ESCD",
  escdNvramTooSmall: "the ESCD does not fit the non-volatile store",
  notSetStatically: "set for now, but not for the next boot",
  unknownFunction: "unknown function",
  unsupported: "function not supported on this system",
  invalidHandle: "no such node",
  badParameter: "bad parameter",
  setFailed: "the resources could not be set",
  noEvent: "no event is waiting",
  notDocked: "the system is not docked",
  noIsaPnpCards: "there are no ISA Plug and Play cards",
  dockCapabilitiesUnknown: "the docking station's capabilities are unknown",
  noBattery: "undocking needs a battery",
  dockConflict: "the docking station conflicts with a boot device",
  bufferTooSmall: "the buffer is too small",
  useEscd: "this is kept in the ESCD",
  messageUnsupported: "message not supported",
  hardwareError: "hardware error",
};

function meaningOf(status: number): string {
  const names = Object.keys(MEANINGS) as (keyof typeof MEANINGS)[];
  const name = names.find((each) => BiosStatus[each] === status);
  return name ? MEANINGS[name] : "unexpected status";
}

/** A PnP BIOS function returned a status other than success. */
export class BiosCallError extends Error {
  override readonly name: string = "BiosCallError";
  readonly code: string = "EIO";
  readonly status: number;

  /** `call` is the name by which Linux's log knows the function. */
  constructor(call: string, status: number) {
    // Linux's line for a missing function is one that people search for, so it stays as it is.
    const detail = status === BiosStatus.unsupported ? "" : ` (status ${hex(status, 2)})`;
    super(`${call}: ${meaningOf(status)}${detail}`);
    this.status = status;
  }
}
