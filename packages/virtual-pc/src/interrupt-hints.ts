import type { Buses } from "./bus/buses.js";
import type { Socket } from "./socket.js";

/** How long a driver may put off its answer to an interrupt, in microseconds. */
export const ACKNOWLEDGE_TIME = 100_000;
const SLOT_LINES = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15];

/** A device has raised a line. If nobody listens there, a driver may have the wrong number. */
export function hintWrongLine(
  buses: Buses,
  sockets: readonly Socket[],
  name: string,
  line: number,
): void {
  const { interrupts, hints } = buses;
  if (!hints.wanted || interrupts.hasHandler(line)) return;
  const idle = SLOT_LINES.find(
    (other) => interrupts.hasHandler(other) && sockets.every((socket) => socket.line !== other),
  );
  if (idle === undefined) return;
  const problem = `it raised IRQ ${line}, which has no handler`;
  hints.report("wrong-irq", name, `${problem}; there is one on IRQ ${idle}, which no device uses`);
}

/** Reports the devices that have held a line with a handler high for at least that long. */
export function hintUnacknowledged(
  buses: Buses,
  sockets: readonly Socket[],
  microseconds: number,
): void {
  const { interrupts, hints, clock } = buses;
  if (!hints.wanted) return;
  for (const { name, line, raisedAt } of sockets) {
    if (line === undefined || raisedAt === undefined || !interrupts.hasHandler(line)) continue;
    if (clock.now() - raisedAt < microseconds) continue;
    const problem = `its interrupt was never acknowledged, so IRQ ${line} stays high`;
    hints.report("irq-not-acknowledged", name, `${problem} and no further interrupt can come`);
  }
}
