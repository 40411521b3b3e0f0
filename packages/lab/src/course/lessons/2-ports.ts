import { demand } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";
import { demandLine, jumperedPanel, lamps, press } from "../panel.js";

const goals = [
  goal(
    "The driver refuses an address with no card",
    (bench) => {
      demand(
        !bench.hasNode("panel"),
        "The driver was told 0x340, where there is no card, and it made /dev/panel all the same. Read IDENTITY first, and throw ENODEV unless it is 0xd1.",
      );
    },
    jumperedPanel(0x300, 0x340),
  ),
  goal(
    "A read gives the buttons, wherever the card is",
    async (bench) => {
      const file = await bench.open("panel");
      press(bench, 0b101);
      demandLine(await bench.read(file), 0b101, "Read BUTTONS at the time of each read().");
    },
    jumperedPanel(0x280),
  ),
  goal("A write lights the lamps", async (bench) => {
    await bench.write(await bench.open("panel"), "129\n");
    const lit = lamps(bench);
    demand(lit !== undefined, "The lamps have no power. Write 0x02 to DIRECTION in the probe.");
    demand(lit === 129, `After 129 was written, LAMPS holds ${lit}. Write the pattern there.`);
  }),
];

export const ports: CheckedLesson = {
  name: "ports",
  title: "Ports on a jumpered card",
  text: `This PC has a control panel with eight buttons and eight lamps. Jumpers set the address of its
card, and the kernel cannot see jumpers, so the owner passes the address on: \`panel.base=0x300\`.

\`device.requestPorts(base, 8)\` claims the card's eight I/O ports. On the result,
\`read8(offset)\` and \`write8(offset, value)\` reach its registers:

| Offset | Register  | Meaning                                             |
| ------ | --------- | --------------------------------------------------- |
| 0      | BUTTONS   | One bit for each button that is down                |
| 1      | LAMPS     | One bit for each lamp that is lit                   |
| 3      | DIRECTION | The lamps get power only while bit 1 (0x02) is set  |
| 7      | IDENTITY  | Always 0xd1. A port with no card on it reads 0xff   |

**Your task.** Refuse the device if the card is not there. Make a read of \`/dev/panel\` give the
buttons as a number, and make a number that is written to it light the lamps.
`,
  machine: jumperedPanel(),
  commands: [
    "cat /proc/ioports",
    "act panel inputs 0 5",
    "cat /dev/panel",
    "echo 129 > /dev/panel",
    "act panel outputs",
  ],
  ...listing`
import { KernelError } from "@plugbus/driver-core";
import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";

const BUTTONS = 0;
const LAMPS = 1;
const DIRECTION = 3;
const IDENTITY = 7;

export default isaDriverWithIrq({
  name: "panel",
  extent: 8,
  probe(device, { base }) {
    const ports = device.requestPorts(base, 8);
${gap(
  `
    // TODO: throw new KernelError("ENODEV", "no panel here") unless the card answers.
    // TODO: give the lamps power.`,
  `
    if (ports.read8(IDENTITY) !== 0xd1) throw new KernelError("ENODEV", "no panel here");
    ports.write8(DIRECTION, 0x02);`,
)}

    registerMisc(device, {
      name: "panel",
      open() {
        let hasRead = false;
        return {
          read() {
            if (hasRead) return "";
            hasRead = true;
${gap(
  `
            const buttons = 0; // TODO: ask the card.`,
  `
            const buttons = ports.read8(BUTTONS);`,
)}
            return buttons + "\\n";
          },
          write(bytes) {
            const pattern = Number(new TextDecoder().decode(bytes));
${gap(
  `
            // TODO: light the lamps.`,
  `
            ports.write8(LAMPS, pattern);`,
)}
          },
        };
      },
    });
  },
});
`,
  goals,
};
