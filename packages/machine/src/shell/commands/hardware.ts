import { KernelError } from "@plugbus/driver-core";
import { hex, hexBytes } from "@plugbus/pnp-format";
import { formatTable } from "../../table.js";
import { numberArgument, portArgument, secondsArgument } from "../session.js";
import type { Command, Commands, Session } from "../session.js";

const longestSleep = 86_400;
const longestPeek = 2 ** 20;

function cardLabels(session: Session, plugged: boolean): string[] {
  return session.machine.pc
    .cards()
    .flatMap((card) => (card.plugged === plugged ? [card.label] : []));
}

function portInput(width: 8 | 16): Command {
  return {
    usage: "PORT",
    summary: `read ${width} bits from a port of the virtual PC`,
    run({ session, args: [port], print }) {
      print(
        `${hex(session.machine.pc.host.ports[`read${width}`](portArgument(port)), width / 4)}\n`,
      );
    },
  };
}

function portOutput(width: 8 | 16): Command {
  return {
    usage: "PORT VALUE",
    summary: `write ${width} bits to a port of the virtual PC`,
    run({ session, args: [port, value] }) {
      session.machine.pc.host.ports[`write${width}`](
        portArgument(port),
        numberArgument(value, 2 ** width - 1),
      );
    },
  };
}

function actionTable(session: Session, name: string | undefined): string {
  const rows = session.machine.pc
    .devices()
    .filter(
      (device) => device.actions.length > 0 && [undefined, device.name, device.card].includes(name),
    )
    .map((device) => [
      device.name,
      device.model ?? "",
      device.actions.map((action) => `${action.name} ${action.usage}`.trim()).join(", "),
    ]);
  if (name !== undefined && rows.length === 0)
    throw new KernelError("ENOENT", `no chip with actions is called ${name}`);
  return formatTable([["DEVICE", "CHIP", "ACTIONS"], ...rows]);
}

export const hardwareCommands: Commands = {
  inb: portInput(8),
  inw: portInput(16),
  outb: portOutput(8),
  outw: portOutput(16),
  peek: {
    usage: "ADDRESS COUNT",
    summary: "print physical memory in hex",
    run({ session, args: [start, count], print }) {
      const address = numberArgument(start, 0xffff_ffff);
      const length = numberArgument(count, Math.min(longestPeek, 2 ** 32 - address));
      print(`${hexBytes(session.machine.pc.host.memory.read(address, length), "")}\n`);
    },
  },
  poke: {
    usage: "ADDRESS BYTE...",
    summary: "write bytes to physical memory",
    run({ session, args: [start, ...values] }) {
      const bytes = Uint8Array.from(values, (value) => numberArgument(value, 0xff));
      session.machine.pc.host.memory.write(numberArgument(start, 2 ** 32 - bytes.length), bytes);
    },
  },
  cards: {
    usage: "",
    summary: "list the cards that can be plugged and unplugged",
    run({ session, print }) {
      const rows = session.machine.pc
        .cards()
        .map(({ label, bus, plugged }) => [label, bus, plugged ? "yes" : "no"]);
      print(formatTable([["CARD", "BUS", "PLUGGED"], ...rows]));
    },
  },
  plug: {
    usage: "CARD",
    summary: "put a card in",
    candidates: (session) => cardLabels(session, false),
    run: ({ session, args: [label = ""] }) => session.machine.plug(label),
  },
  unplug: {
    usage: "CARD",
    summary: "pull a card out, whatever is using it",
    candidates: (session) => cardLabels(session, true),
    run: ({ session, args: [label = ""] }) => session.machine.unplug(label),
  },
  act: {
    usage: "[DEVICE] [ACTION] [ARGUMENT...]",
    summary: "act on a chip from outside the PC; alone, list the actions",
    takesText: true,
    candidates: (session) => session.machine.pc.devices().map(({ name }) => name),
    run({ session, args: [name, action, ...rest], print }) {
      if (name === undefined || action === undefined) print(actionTable(session, name));
      else print(session.machine.pc.act(name, action, rest).replace(/(?<=[^\n])$/, "\n"));
    },
  },
  sleep: {
    usage: "SECONDS",
    summary: "let virtual time pass",
    async run({ session, args: [text = ""] }) {
      const seconds = secondsArgument(text, longestSleep);
      await session.machine.kernel.sleep(Math.round(seconds * 1e6));
    },
  },
};
