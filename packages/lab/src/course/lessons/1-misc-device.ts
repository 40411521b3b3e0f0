import { demand, shown } from "../bench.js";
import { gap, goal, listing, type CheckedLesson } from "../lesson.js";

const GREETING = "hello, world\n";

const goals = [
  goal("A read gives the greeting", async (bench) => {
    const text = await bench.read(await bench.open("hello"));
    const advice =
      text === GREETING.trim() ? 'End the line with "\\n".' : "Return that text from read().";
    demand(text === GREETING, `The read gave ${shown(text)} and not ${shown(GREETING)}. ${advice}`);
  }),
  goal("The next read gives nothing, which ends the file", async (bench) => {
    const file = await bench.open("hello");
    await bench.read(file);
    const text = await bench.read(file);
    demand(
      text === "",
      `The second read gave ${shown(text)}. Remember that this file has been greeted, and then return "".`,
    );
  }),
  goal("Each open file gets its own greeting", async (bench) => {
    const [first, second] = [await bench.open("hello"), await bench.open("hello")];
    await bench.read(first);
    const text = await bench.read(second);
    demand(
      text === GREETING,
      `After one program had read the file, a second one got ${shown(text)}. They share your flag: declare it inside open(), which runs once for each of them.`,
    );
  }),
  goal("A write changes who is greeted", async (bench) => {
    await bench.write(await bench.open("hello"), "Ada\n");
    const text = await bench.read(await bench.open("hello"));
    const advice = text.includes("Ada")
      ? "The name came with a newline, which text.trim() removes."
      : "Store the name in `who`, and use `who` in the greeting.";
    demand(
      text === "hello, Ada\n",
      `After "Ada\\n" was written, a read gave ${shown(text)} and not "hello, Ada\\n". ${advice}`,
    );
  }),
];

export const miscDevice: CheckedLesson = {
  name: "misc-device",
  title: "A file in /dev",
  text: `Programs talk to a driver through a file. Your first driver needs no hardware: it makes
\`/dev/hello\`, which greets whoever reads it.

The kernel calls \`probe\` when the driver meets its device, and \`registerMisc\` makes the file.
Each time a program opens the file, \`open\` returns the operations for that program:

- \`read\` returns text or bytes. An empty result means the end of the file.
- \`write\` receives the bytes that the program wrote.

**Your task.** Make the first read of each open file give \`hello, world\` and a newline, and the
next read give nothing. Then let \`echo Ada > /dev/hello\` change who is greeted.
`,
  machine: "version: 1\ndrivers: [] # none of the sample drivers\n",
  commands: ["cat /dev/hello", "echo Ada > /dev/hello", "cat /dev/hello"],
  ...listing`
import { definePlugin } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";

export default definePlugin({
  name: "hello",
  probe(device) {
    // Every open file shares what is declared here.
    let who = "world";

    registerMisc(device, {
      name: "hello",
      open() {
        // Each open file has its own copy of what is declared here.
${gap(
  `
`,
  `
        let hasGreeted = false;
`,
)}
        return {
          read() {
${gap(
  `
            // TODO: return the greeting the first time, and "" after that.
            return "";`,
  `
            if (hasGreeted) return "";
            hasGreeted = true;
            return "hello, " + who + "\\n";`,
)}
          },
          write(bytes) {
            const text = new TextDecoder().decode(bytes);
${gap(
  `
            // TODO: remember the name. echo has put a newline after it.`,
  `
            who = text.trim();`,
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
