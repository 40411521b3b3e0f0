import type { BoardName } from "./boards.js";
import { autoexecLines, emm386Line, type WorkingDevice } from "./dos-lines.js";
import { choicesAt, describeChoice } from "./jumpers.js";

export interface DosLine {
  readonly file: "AUTOEXEC.BAT" | "CONFIG.SYS";
  /** The `index` of the device that it is for; null if it is for several. */
  readonly device: number | null;
  readonly text: string;
}

/** What the owner has to write in DOS's start-up files and the BIOS set-up once the cards are set. */
export interface SetUpAdvice {
  readonly dos: readonly DosLine[];
  readonly biosSetup: readonly string[];
  /** A sentence for each card of which the plan had to assume where its jumpers are. */
  readonly assumptions: readonly string[];
  /** The cards' models that have facts which no source confirms. */
  readonly unverified: readonly string[];
}

/** A PCI BIOS cannot see jumpered cards, and hands out their lines unless they are reserved. */
function biosSetup(board: BoardName, devices: readonly WorkingDevice[]): string[] {
  const listed = (origin: WorkingDevice["origin"], kind: "irq" | "dma"): string => {
    const numbers = devices
      .flatMap((device) => (device.origin === origin ? device.resources : []))
      .flatMap((resource) => (resource.kind === kind ? resource.start : []))
      .sort((a, b) => a - b);
    return numbers.length > 0 ? `${kind.toUpperCase()} ${[...new Set(numbers)].join(", ")}` : "";
  };
  const pci = listed("pci", "irq");
  if (board !== "pentium" && !pci) return [];
  const legacy = [listed("isa", "irq"), listed("isa", "dma")].filter(Boolean).join(" and ");
  return [
    legacy && `Reserve ${legacy} for jumpered cards (often called "Legacy ISA")`,
    pci && `Leave ${pci} to PCI`,
  ].filter(Boolean);
}

/** What a card's DOS line or the BIOS sets at each boot is right once that advice is followed. */
function assumption({ label, model, jumpers = [], resources, origin }: WorkingDevice): string[] {
  if (origin !== "isa" || !jumpers.some(({ assumed }) => assumed)) return [];
  const choices = choicesAt(jumpers, resources) ?? [];
  const values = jumpers.flatMap(({ assumed, setBy, title }, at) =>
    assumed && !(setBy === "driver" && model?.dos)
      ? `${title} ${describeChoice(choices[at] ?? [])}`
      : [],
  );
  return values.length > 0 ? [`Make sure that ${label} is set to ${values.join(", ")}`] : [];
}

export function setUpAdvice(board: BoardName, devices: readonly WorkingDevice[]): SetUpAdvice {
  const dos = autoexecLines(devices).flatMap((text, at): DosLine[] =>
    text === null ? [] : [{ file: "AUTOEXEC.BAT", device: devices[at]?.index ?? null, text }],
  );
  // EMM386 needs a 386, and keeps off the video BIOS by itself.
  const held = devices.flatMap(({ model, resources }) =>
    model?.kind === "video" ? [] : resources,
  );
  const emm386 = board === "xt" ? null : emm386Line(held);
  if (emm386 !== null) dos.push({ file: "CONFIG.SYS", device: null, text: emm386 });
  const inDoubt = devices.flatMap(({ model, origin }) =>
    origin === "isa" && model?.unverified?.length ? model.name : [],
  );
  return {
    dos,
    biosSetup: biosSetup(board, devices),
    assumptions: devices.flatMap(assumption),
    unverified: [...new Set(inDoubt)],
  };
}
