import { KernelError } from "@plugbus/driver-core";
import type { Uevent } from "@plugbus/driver-core";
import { tracePorts } from "../../port-trace.js";
import type { Command, Commands, Session, Watcher } from "../session.js";

function switchable(name: string, summary: string, start: (session: Session) => Watcher): Command {
  return {
    usage: "[on|off]",
    summary,
    candidates: () => ["on", "off"],
    run({ session, args: [state = "on"] }) {
      if (state !== "on" && state !== "off")
        throw new KernelError("EINVAL", `expected on or off, found ${state}`);
      session.watchers.get(name)?.[Symbol.dispose]();
      session.watchers.delete(name);
      if (state === "on") session.watchers.set(name, start(session));
    },
  };
}

function formatUevent({ action, path, variables }: Uevent): string {
  const rest = Object.entries(variables).filter(
    ([name]) => name !== "ACTION" && name !== "DEVPATH",
  );
  return `uevent: ${action}@${path} ${rest.map(([name, value]) => `${name}=${value}`).join(" ")}\n`;
}

export const watchCommands: Commands = {
  monitor: switchable("monitor", "print uevents as they happen", (session) =>
    session.machine.kernel.onUevent((event) => session.announce(formatUevent(event))),
  ),
  trace: switchable(
    "trace",
    "print port accesses as they happen, with ISA PnP decoded",
    (session) => tracePorts(session.machine.pc, (line) => session.announce(`${line}\n`)),
  ),
};
