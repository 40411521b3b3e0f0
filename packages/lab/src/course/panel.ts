// The control panel that most lessons use: a dio chip with buttons on port A and lamps on port B.
import type { OpenFile } from "@plugbus/driver-core";
import { hex } from "@plugbus/pnp-format";
import type { DigitalIo } from "@plugbus/virtual-chips";
import { demand, shown, type Bench } from "./bench.js";

const BUTTON_PORT = 0;
const LAMP_PORT = 1;
const INTERRUPT_ENABLE = 4;

/** `toldBase` is where the kernel's command line says that the card is. */
export function jumperedPanel(base = 0x300, toldBase: number = base): string {
  return `version: 1
isa:
  - { name: panel, chip: dio, io: ${hex(base)}-${hex(base + 7)}, irq: 5 }
cmdline: panel.base=${hex(toldBase)} panel.irq=5
drivers: [] # none of the sample drivers
`;
}

export const pnpPanel = `version: 1
isapnp:
  - name: panel
    chip: dio
    card:
      id: PLB0100
      name: Control panel
      devices:
        - id: PLB0101
          resources:
            - io: { min: 0x280, max: 0x2b8, align: 8, size: 8 }
            - irq: [5, 7, 10]
drivers: [] # none of the sample drivers
`;

export function panelChip({ machine }: Bench): DigitalIo {
  return machine.pc.chip("panel", "dio");
}

export function press(bench: Bench, buttons: number): void {
  panelChip(bench).setInputs(BUTTON_PORT, buttons);
}

/** Undefined while the lamps' port is an input. */
export function lamps(bench: Bench): number | undefined {
  return panelChip(bench).outputs(LAMP_PORT);
}

export function interruptsEnabled(bench: Bench): boolean {
  return (panelChip(bench).read8(0, INTERRUPT_ENABLE) & (1 << BUTTON_PORT)) !== 0;
}

/** Fails unless a read gave the state of the buttons as one line. */
export function demandLine(text: string, buttons: number, advice: string): void {
  const line = `${buttons}\n`;
  demand(text === line, `The read gave ${shown(text)} and not ${shown(line)}. ${advice}`);
}

/** Presses buttons while a read is waiting, and fails unless that read reports them. */
export async function demandWakeUp(
  bench: Bench,
  file: OpenFile,
  buttons: number,
  ifWaiting: string,
): Promise<void> {
  const reading = bench.startRead(file);
  press(bench, buttons);
  const text = await bench.finish(reading, "The buttons changed, but the read", ifWaiting);
  demandLine(text, buttons, "Each change is one line: the value of BUTTONS, in decimal.");
}

export async function unloadDriver(bench: Bench): Promise<void> {
  await bench.run("Unloading the driver", () => bench.machine.kernel.modules.unload("panel"));
}
