import { formatDeviceTable, formatLogEntry } from "../../boot/text.js";
import { formatTable } from "../../table.js";
import { lines } from "../session.js";
import type { Commands, Session } from "../session.js";

function moduleNames(session: Session, loaded: boolean): string[] {
  return session.machine.kernel.modules
    .list()
    .flatMap((module) => (module.loaded === loaded ? [module.name] : []));
}

export const kernelCommands: Commands = {
  dmesg: {
    usage: "[-tv]",
    summary: "print the kernel log; -t drops the times, -v adds debug lines",
    run({ session, flags, print }) {
      const entries = session.machine.kernel.log
        .entries()
        .filter(({ level }) => level !== "debug" || flags.has("v"));
      print(lines(entries.map((entry) => (flags.has("t") ? entry.text : formatLogEntry(entry)))));
    },
  },
  lsdev: {
    usage: "",
    summary: "list the devices with their drivers and resources",
    run: ({ session, print }) => print(formatDeviceTable(session.machine.devices())),
  },
  lsmod: {
    usage: "[-a]",
    summary: "list the loaded modules; -a adds those that can be loaded",
    run({ session, flags, print }) {
      const modules = session.machine.kernel.modules
        .list()
        .filter(({ loaded }) => loaded || flags.has("a"));
      const rows = modules.map(({ name, loaded, usedBy, description }) => [
        name,
        loaded ? "yes" : "no",
        usedBy.join(",") || "-",
        description,
      ]);
      print(formatTable([["MODULE", "LOADED", "USED BY", "DESCRIPTION"], ...rows]));
    },
  },
  modprobe: {
    usage: "MODULE|ALIAS [NAME=VALUE...]",
    summary: "load a module",
    candidates: (session) => moduleNames(session, false),
    async run({ session, args: [name = "", ...parameters] }) {
      const quoted = parameters.map((word) => (/\s/.test(word) ? `"${word}"` : word));
      const namesCards = parameters.some((word) => /^(?:base|irq)=/.test(word));
      const options = namesCards ? "" : session.machine.moduleOptions(name);
      await session.machine.kernel.modules.load(name, [options, ...quoted].join(" "));
    },
  },
  rmmod: {
    usage: "MODULE...",
    summary: "unload modules",
    candidates: (session) => moduleNames(session, true),
    async run({ session, args }) {
      for (const name of args) await session.machine.kernel.modules.unload(name);
    },
  },
  suspend: {
    usage: "",
    summary: "suspend every device",
    run: ({ session }) => session.machine.kernel.suspend(),
  },
  resume: {
    usage: "",
    summary: "resume every device",
    run: ({ session }) => session.machine.kernel.resume(),
  },
  reboot: {
    usage: "",
    summary: "cycle the power and boot again",
    async run({ session }) {
      // The monitor listens to the kernel that is about to go.
      session.watchers.get("monitor")?.[Symbol.dispose]();
      session.watchers.delete("monitor");
      await session.machine.reboot();
    },
  },
};
