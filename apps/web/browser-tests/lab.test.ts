import { lessons } from "@plugbus/lab";
import axe from "axe-core";
import { expect, it } from "vitest";
import { linkTo } from "../src/project/code.js";
import { withTextIn } from "../src/project/files.js";
import { projectOf } from "../src/project/project.js";
import { openWorkbench, shows, site } from "./workbench.js";

const resultOf = ({ page }) => page.getByRole("region", { name: "Result" });

/** A driver that needs no hardware, with these lines as its probe. */
const pluginWith = (lines) => `import { definePlugin } from "@plugbus/driver-core";
export default definePlugin({ name: "trial", async probe(device) {
${lines}
} });`;

async function replaceCode(bench, text, file = "driver.ts") {
  await bench.editor(file).press("ControlOrMeta+a");
  await bench.page.keyboard.insertText(text);
}

async function startLesson(bench, number) {
  await bench.tab("Lab");
  await bench.click(new RegExp(`^${number}\\. `));
  await bench.editor("driver.ts").waitFor();
}

async function shell(bench, line) {
  await bench.tab("Shell");
  await bench.enter("Shell command", line);
  await bench.idle();
}

async function violationsIn(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await globalThis.axe.run({ preload: false, iframes: false });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  });
}

it("solves a lesson by typing, with a type error, completion and a hint on the way", async () => {
  const scripts = [];
  const bench = await openWorkbench({
    prepare: (context) => context.on("request", (request) => scripts.push(request.url())),
  });
  const { page } = bench;
  const first = new Set(scripts.filter((url) => url.endsWith(".js")));
  expect(first.size, "the first view loads the page's script and its worker's").toBe(2);
  await startLesson(bench, 3);
  await bench.click("Check");
  await shows(resultOf(bench), "has not been told to interrupt");

  const typeOver = async (comment, text) => {
    await bench.editor("driver.ts").getByText(comment).click();
    for (const key of ["End", "Shift+Home"]) await page.keyboard.press(key);
    await page.keyboard.type(text);
  };
  await typeOver("TODO: let the card interrupt", "ports.write8(INTERRUPT_ENABLE, true);");
  await shows(page.getByRole("list", { name: "Problems in driver.ts" }), /'boolean'.*'number'/);
  await typeOver("ports.write8(INTERRUPT_ENABLE, true);", "ports.write8(INTERRUPT_ENABLE, 1); ");
  await page.keyboard.type("device.onRel");
  await page.getByRole("option", { name: "onRelease" }).click();
  await page.keyboard.type("(() => ports.write8(INTERRUPT_ENABLE, 0));");

  await bench.click("Run");
  await bench.click("act panel inputs 0 1");
  await shows(page.getByRole("list", { name: "Hints and errors" }), /hint: panel: .*IRQ/);
  await bench.tab("Timeline");
  await shows(page.locator("[data-kind=irq]"), /IRQ \d+ rises/);
  await shows(page.locator("[data-kind=port]"), /panel.*write \w.* \(0x\w+\) ← 0x01/);
  expect(await violationsIn(page)).toEqual([]);

  await typeOver("TODO: acknowledge", "ports.write8(ACKNOWLEDGE, 1);");
  await typeOver("TODO: wake", "readers.wake();");
  await typeOver("TODO: wait until", "return readers.wait(call, () => lines.shift());");
  await typeOver('return lines.shift() ?? "";', " ");
  await bench.click("Check");
  await shows(resultOf(bench), "Passed");

  await bench.reload();
  await shows(bench.editor("driver.ts"), "ports.write8(ACKNOWLEDGE, 1);");
  await bench.click("Lessons");
  await shows(bench.button(/^3\. /), "Passed");
  expect(await violationsIn(page)).toEqual([]);
});

it("stops an endless loop, and loses nothing", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await startLesson(bench, 1);
  await replaceCode(bench, pluginWith("console.info('looping'); for (;;);"));
  for (const start of ["Run", "Check"]) {
    const looping = page.context().waitForEvent("console", (line) => line.text() === "looping");
    await bench.button(start).click();
    await looping;
    await bench.click("Stop");
    await shows(resultOf(bench), "Stopped");
    await expect
      .poll(() => page.workers().filter((each) => each.url().startsWith("blob:")))
      .toEqual([]);
  }
  await bench.reload();
  await shows(bench.editor("driver.ts"), "for (;;);");
  await replaceCode(bench, lessons[0].solution);
  await bench.click("Run");
  await bench.click("cat /dev/hello");
  await shows(resultOf(bench), "hello, world");
});

it("runs code from a link only after its reader agrees, and then with no network or storage", async () => {
  // Each attempt is aimed at the test's own server.
  const code = pluginWith(`const attempts = {
  fetch: () => fetch("${site}from-the-sandbox", { mode: "no-cors" }),
  script: () => importScripts("${site}from-the-sandbox.js"),
  database: () => indexedDB.open("any"),
  storage: () => eval("localStorage.length"),
};
for (const [name, attempt] of Object.entries(attempts)) {
  const outcome = await (async () => attempt())().then(() => "allowed", () => "refused");
  device.log.info(name + " " + outcome);
} // <b>\u202e`);
  const shared = withTextIn(projectOf("version: 1\n"), "code", "driver.ts", code);
  const answered = [];
  const bench = await openWorkbench({
    hash: linkTo(shared, ""),
    prepare: (context) => context.on("response", (response) => answered.push(response.url())),
  });
  const { page } = bench;
  // The agreement is not forgotten by a reload, and nothing runs without it.
  await bench.reload();
  await shows(page.getByRole("region", { name: "driver.ts" }), /indexedDB.*<b>\\u.?202e/s);
  expect([await bench.button("Run").count(), page.frames().length]).toEqual([0, 1]);

  await bench.click(/allow it to run/);
  await bench.click("Run");
  await bench.tab("Log");
  await shows(resultOf(bench), /fetch refused.*script refused.*database refused.*storage refused/s);
  expect(answered.filter((url) => url.includes("from-the-sandbox"))).toEqual([]);
  // The browser reports what its policy has blocked.
  const unexpected = bench.mishaps.filter((text) => !text.includes("from-the-sandbox"));
  bench.mishaps.splice(0, Infinity, ...unexpected);

  await page.goto(site + linkTo({ ...shared, text: "version: 1\nname: Another\n" }, ""));
  await shows(page.getByRole("tabpanel", { name: "Lab" }), "has not run");
  await expect.poll(() => page.frames().length).toBe(1);
});

it("runs a chip of the user's own, and marks the line of an error", async () => {
  const bench = await openWorkbench();
  await bench.tab("Lab");
  await bench.click(/^A card and its driver/);
  await bench.click("Run");
  await shell(bench, "act thermometer heat 30; read /dev/temperature");
  await shows(bench.page.getByRole("log"), /30$/);

  await replaceCode(bench, pluginWith('\nJSON.parse("{");'));
  await bench.click("Run");
  await shows(
    bench.page.getByRole("list", { name: "Problems in driver.ts" }),
    "Line 4 SyntaxError",
  );
  await replaceCode(bench, "const = 1;");
  await bench.click("Run");
  await shows(resultOf(bench), "driver.ts:1");
});

it("reads a dropped floppy by DMA, and plays it through the speakers", async () => {
  const bench = await openWorkbench({
    prepare: (context) =>
      context.addInitScript(() => {
        const { start } = AudioBufferSourceNode.prototype;
        AudioBufferSourceNode.prototype.start = function (when) {
          const levels = this.buffer.getChannelData(0);
          globalThis.heard = [this.buffer.sampleRate, levels.length, levels[0], levels[1]];
          start.call(this, when);
        };
      }),
  });
  const { page } = bench;
  await bench.paste("version: 1\nboard: 486\nisa: [{ model: sb16 }]\n");
  await bench.tab("Kernel");
  await bench.drop({ "tone.img": new Uint8Array(360 * 1024).map((_, at) => (at % 2 ? 192 : 64)) });
  await shows(page.locator('[data-disk="tone.img"]'), "is in the floppy drive");
  await shell(bench, "dd if=/dev/fd0 bs=4000 count=1 | play");
  await page.getByText("The sound card played 0.50 s at 8000 Hz.").waitFor();
  expect(await page.evaluate(() => globalThis.heard)).toEqual([8000, 4000, -0.5, 0.5]);
  await bench.tab("Timeline");
  await page.getByLabel("Filter the timeline").fill("channel");
  await shows(page.locator("[data-kind=dma]"), /channel 2: .*to memory.*channel 1: .*from memory/s);
});
