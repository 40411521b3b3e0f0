import { IsaPnpTraceDecoder, type IsolationBit } from "@plugbus/isapnp-protocol";
import { IsaPnpPort, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";
import type { PortAccess, VirtualPc } from "@plugbus/virtual-pc";

export interface Contender {
  readonly label: string;
  /** The bit at which it went to sleep; null if it lasted. */
  droppedAt: number | null;
}

/** One run through the 72 bits, as it happened at the ports. */
export interface Round {
  readonly readPort: number;
  readonly bits: readonly IsolationBit[];
  readonly contenders: readonly Contender[];
  readonly disturbed: boolean;
  /** The number that the kernel then gave the winner. */
  csn: number | null;
}

/** Watches a PC's ports, and collects the rounds of isolation in which any card took part. */
export function recordIsolation(pc: VirtualPc, rounds: Round[]): Disposable {
  let contenders: Contender[] = [];
  let reads = 0;
  let readPort = 0;
  let unnumbered: Round | undefined;
  const isAwake = (label: string): boolean => pc.isaPnpCard(label).state === "isolation";

  const decoder = new IsaPnpTraceDecoder((operation) => {
    if (operation.kind === "isolation") {
      const { bits, disturbed } = operation;
      unnumbered = { readPort, bits, contenders, disturbed, csn: null };
      if (contenders.length > 0) rounds.push(unnumbered);
      contenders = [];
    } else if (operation.kind === "write" && unnumbered) {
      if (operation.register === IsaPnpRegister.cardSelectNumber) unnumbered.csn = operation.value;
      unnumbered = undefined;
    }
  });

  function watchCards({ direction, port, value }: PortAccess): void {
    if (direction === "read") {
      readPort = port;
      const bit = reads++ >> 1;
      if (value !== IsaPnpValue.isolationSecond) return;
      for (const card of contenders) {
        if (card.droppedAt === null && !isAwake(card.label)) card.droppedAt = bit;
      }
    } else if (port === IsaPnpPort.address && value === IsaPnpRegister.serialIsolation) {
      reads = 0;
      contenders = pc
        .cards()
        .filter(({ bus, plugged, label }) => bus === "isapnp" && plugged && isAwake(label))
        .map(({ label }) => ({ label, droppedAt: null }));
    }
  }

  return pc.on("access", (access) => {
    if (access.width !== 8) return;
    watchCards(access);
    decoder.push(access);
  });
}
