import type { Descriptor } from "@plugbus/pnp-format";
import { describeClash, findClashes } from "@plugbus/resource-solver";
import type { Claim, Reservation } from "@plugbus/resource-solver";
import { MEM_SIZE, portCountOf } from "../conf/ranges.js";
import type { Findings } from "./findings.js";
import type { Alternative } from "./offers.js";
import { isNone, registerName } from "./written.js";
import type { WrittenDevice, WrittenValue } from "./written.js";

/** Finds the settings that collide, by what each device really decodes. */
export class Conflicts {
  readonly #held: Reservation[];
  readonly #readPort: readonly Reservation[];
  readonly #findings: Findings;

  constructor(taken: readonly Reservation[], readPort: readonly Reservation[], findings: Findings) {
    this.#held = [...taken];
    this.#readPort = readPort;
    this.#findings = findings;
  }

  /** `portsAreFatal` is whether the file makes isapnp stop at a conflict of ports. */
  check(written: WrittenDevice, set: Alternative, portsAreFatal: boolean): void {
    const own: Reservation[] = [];
    for (const value of written.finalValues().filter((value) => !isNone(value))) {
      const claim = claimOf(value, set.get(registerName(value)));
      const subject = `${written.label}, ${registerName(value)}`;
      const ownClashes = findClashes(claim, own).filter(({ alias }) => !alias);
      const [clash] = [...findClashes(claim, this.#held), ...ownClashes];
      if (clash) this.#findings.error(value, `${subject}: ${describeClash(clash)}`);
      const [covered] = findClashes(claim, this.#readPort);
      if (covered) {
        const message = `${subject}: ${describeClash(covered)}`;
        // The range check fails at the read port, where the card that is awake answers too.
        const isChecked = value.block.settings.some(({ type }) => type === "check");
        this.#findings.add(portsAreFatal || isChecked ? "error" : "warning", value, message);
      }
      own.push({ ...claim, holder: `${written.label} on line ${value.line}` });
    }
    this.#held.push(...own);
  }
}

function claimOf({ kind, start, block }: WrittenValue, descriptor: Descriptor | undefined): Claim {
  if (descriptor?.kind === "io") {
    return { kind, start, size: descriptor.size, decode: descriptor.decode };
  }
  if (descriptor?.kind === "mem") return { kind, start, size: descriptor.size };
  const sizes = { io: portCountOf(block), mem: MEM_SIZE, irq: 1, dma: 1 };
  return { kind, start, size: sizes[kind] };
}
