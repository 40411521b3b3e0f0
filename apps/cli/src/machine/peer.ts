import { createShell } from "@plugbus/machine";
import type { Machine, Shell, ShellOutput } from "@plugbus/machine";
import { InputError } from "@plugbus/text-input";
import { connectEthernet } from "@plugbus/virtual-chips";
import type { EtherLink, Ne2000 } from "@plugbus/virtual-chips";

const peerPrefix = /^\s*peer(?:\s+|$)/;

function ethernetCards({ pc }: Machine, file: string): (Ne2000 | EtherLink)[] {
  const cards = pc
    .devices()
    .flatMap(({ name, model }) =>
      model === "ne2000" || model === "3c59x" ? [pc.chip(name, model)] : [],
    );
  if (cards.length > 0) return cards;
  throw new InputError({ file, message: "--peer needs an Ethernet card in each machine" });
}

/** Puts all the Ethernet cards of two machines on one wire. `peer LINE` runs on the second. */
export function createJoinedShell(
  [first, firstFile]: readonly [Machine, string],
  [second, secondFile]: readonly [Machine, string],
  output: ShellOutput,
): Shell {
  const wire = connectEthernet(
    ...ethernetCards(first, firstFile),
    ...ethernetCards(second, secondFile),
  );
  const [here, there] = [createShell(first, output), createShell(second, output)];
  const shellFor = (line: string): Shell => (peerPrefix.test(line) ? there : here);
  return {
    get cwd() {
      return here.cwd;
    },
    get ended() {
      return here.ended || there.ended;
    },
    run: (line) => shellFor(line).run(line.replace(peerPrefix, "")),
    complete: (line) => shellFor(line).complete(line.replace(peerPrefix, "")),
    async [Symbol.asyncDispose]() {
      wire[Symbol.dispose]();
      for (const shell of [there, here]) await shell[Symbol.asyncDispose]();
    },
  };
}
