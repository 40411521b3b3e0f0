import { hex, hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import type { Chip } from "../base/chip.js";
import { HardwareError } from "../base/errors.js";
import type { DigitalIo } from "../control/digital-io.js";
import type { Watchdog } from "../control/watchdog.js";
import type { GamePort } from "../input/game-port.js";
import type { Drive } from "../media/drive.js";
import type { EtherLink } from "../network/etherlink.js";
import type { Ne2000 } from "../network/ne2000.js";
import type { ParallelPort } from "../printer/parallel-port.js";
import type { Uart } from "../serial/uart.js";
import type { Mpu401 } from "../sound/mpu401.js";
import type { SoundBlaster } from "../sound/sound-blaster.js";
import type { ChipAction } from "./model.js";

type Actions<Built extends Chip> = Readonly<Record<string, ChipAction<Built>>>;

function hexArgument(args: readonly string[]): Uint8Array {
  const bytes = parseHexBytes(args.join(" ").replaceAll(":", " "));
  if (!bytes) throw new HardwareError("EINVAL", "expected bytes in hex, such as 90 3c 7f");
  return bytes;
}

function numberArgument(text = ""): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isNaN(value)) throw new HardwareError("EINVAL", `expected a number, not "${text}"`);
  return value;
}

/** An action with nothing to show. */
function silent<Built extends Chip>(
  usage: string,
  act: (chip: Built, args: readonly string[]) => void,
): ChipAction<Built> {
  return {
    usage,
    run(chip, args) {
      act(chip, args);
      return "";
    },
  };
}

function reportRefused(accepted: number, bytes: Uint8Array): string {
  return accepted === bytes.length ? "" : `only ${accepted} of ${bytes.length} bytes were taken`;
}

export function uartActions(): Actions<Uart> {
  return {
    send: {
      usage: "TEXT...",
      run(uart, args) {
        const bytes = new TextEncoder().encode(args.join(" "));
        return reportRefused(uart.receive(bytes), bytes);
      },
    },
    sent: { usage: "", run: (uart) => new TextDecoder().decode(uart.takeSent()) },
    break: silent("", (uart) => uart.sendBreak()),
  };
}

export function printerActions(): Actions<ParallelPort> {
  return {
    printed: { usage: "", run: (port) => new TextDecoder().decode(port.takePrinted()) },
    paper: silent("in|out", (port, [where]) => {
      if (where !== "in" && where !== "out") throw new HardwareError("EINVAL", "say in or out");
      port.setPaperOut(where === "out");
    }),
  };
}

/** `suffix` tells a second drive's actions from those of the first. */
export function driveActions<Built extends Chip>(
  driveOf: (chip: Built) => Drive<unknown>,
  suffix = "",
): Actions<Built> {
  const insert = silent("FILE [writable]", (chip: Built, [path = "", mode]) => {
    if (mode !== undefined && mode !== "writable") {
      throw new HardwareError(
        "EINVAL",
        `expected writable or nothing after the file, not "${mode}"`,
      );
    }
    driveOf(chip).insertFile(path, mode !== undefined);
  });
  const protect: ChipAction<Built> = {
    usage: "on|off",
    run(chip, [state]) {
      if (state !== "on" && state !== "off") throw new HardwareError("EINVAL", "say on or off");
      const drive = driveOf(chip);
      drive.protect(state === "on");
      const isKept = state === "on" || drive.disk?.isSaved;
      return isKept ? "" : "changes stay in memory: the disk was not inserted as writable";
    },
  };
  return {
    [`eject${suffix}`]: silent("", (chip: Built) => driveOf(chip).eject()),
    [`insert${suffix}`]: insert,
    [`protect${suffix}`]: protect,
  };
}

export function midiActions<Built extends Chip>(mpuOf: (chip: Built) => Mpu401): Actions<Built> {
  return {
    "midi-in": {
      usage: "HEX...",
      run(chip, args) {
        const bytes = hexArgument(args);
        return reportRefused(mpuOf(chip).receive(bytes), bytes);
      },
    },
    "midi-out": { usage: "", run: (chip) => hexBytes(mpuOf(chip).takeSent()) },
  };
}

export function soundBlasterActions(): Actions<SoundBlaster> {
  return {
    samples: { usage: "", run: (card) => hexBytes(card.takeSamples()) },
    "line-in": silent("HEX...", (card, args) => card.feed(hexArgument(args))),
    ...midiActions((card: SoundBlaster) => card.mpu),
  };
}

export function joystickActions(): Actions<GamePort> {
  return {
    move: silent("AXIS POSITION", (port, [axis, position]) =>
      port.move(numberArgument(axis), numberArgument(position)),
    ),
    press: silent("BUTTON", (port, [button]) => port.press(numberArgument(button))),
    release: silent("BUTTON", (port, [button]) => port.press(numberArgument(button), false)),
  };
}

export function networkActions(): Actions<Ne2000 | EtherLink> {
  return {
    receive: {
      usage: "HEX...",
      run: (card, args) => (card.receive(hexArgument(args)) ? "" : "the card did not take it"),
    },
    sent: {
      usage: "",
      run: (card) =>
        card
          .takeSent()
          .map((frame) => hexBytes(frame))
          .join("\n"),
    },
  };
}

export function digitalIoActions(): Actions<DigitalIo> {
  const describe = (levels: number | undefined): string =>
    levels === undefined ? "input" : hex(levels, 2);
  return {
    inputs: silent("PORT BYTE", (card, [port, levels]) =>
      card.setInputs(numberArgument(port), numberArgument(levels)),
    ),
    outputs: {
      usage: "",
      run: (card) => [0, 1, 2].map((port) => `${port}: ${describe(card.outputs(port))}`).join("\n"),
    },
  };
}

export function watchdogActions(): Actions<Watchdog> {
  return {
    status: {
      usage: "",
      run({ expired, secondsLeft }) {
        if (secondsLeft !== undefined) return `running, ${secondsLeft} s left`;
        return expired ? "expired" : "stopped";
      },
    },
  };
}
