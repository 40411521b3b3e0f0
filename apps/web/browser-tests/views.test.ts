import { checkImage, loadImage } from "@plugbus/card-image";
import { expect, it } from "vitest";
import { cardYaml } from "../tests/helpers.js";
import { openWorkbench, shows } from "./workbench.js";

it("unplugs a card while its file is open", async () => {
  const bench = await openWorkbench();
  const file = bench.page.locator(".open-file");
  await bench.click("Pull a card while it runs");
  await bench.page.getByLabel("Line to write to /dev/ttyS1").fill("ATZ");
  await bench.click("Write");
  await shows(file, 'read: "A');
  while (!(await file.textContent()).includes("waiting")) await bench.click("Read");
  await bench.click("Unplug modem");
  await shows(file, "read: ENODEV");
  expect(await bench.device("01:01.00").count()).toBe(0);
  await bench.click("Close /dev/ttyS1");
  await bench.click("Plug in modem");
  await bench.click("Open /dev/ttyS1");
  await shows(file, "waiting for data");
});

it("binds, unbinds and suspends, and shows links and why a probe is deferred", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await bench.tab("Kernel");
  await bench.click(/^01:01\.00/);
  await bench.click("Unbind");
  await shows(bench.device("01:01.00"), "no driver");
  await bench.click("Add a consumer");
  await shows(bench.device("consumer.0"), "deferred: supplier 01:01.00 not ready");
  await page.getByLabel("Driver to bind").selectOption("sb16");
  await bench.click("Bind");
  await shows(page.getByRole("alert"), "ENODEV");
  await page.getByLabel("Driver to bind").selectOption("any driver");
  await bench.click("Bind");
  await shows(bench.device("consumer.0"), "needs 01:01.00 (active)");

  await bench.click("Suspend");
  await shows(page.locator(".verdict"), "The kernel is suspended");
  await bench.click("Resume");
  await shows(page.locator(".verdict"), "The kernel is running");
  await bench.click("Start afresh");
  await bench.device("consumer.0").waitFor({ state: "detached" });
});

it("has a shell, the log, and a /sys that can be read and written", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await bench.tab("Kernel");
  const prompt = page.getByLabel("Shell command");
  await prompt.fill("cat /proc/iop");
  await prompt.press("Tab");
  await expect.poll(() => prompt.inputValue()).toBe("cat /proc/ioports ");
  await prompt.press("Enter");
  await shows(page.getByRole("log"), "0300-031f");
  await prompt.press("ArrowUp");
  await expect.poll(() => prompt.inputValue()).toBe("cat /proc/ioports ");
  await bench.tab("Log");
  await shows(page.getByRole("log"), "2 Plug & Play cards detected total");

  await bench.click(/^00:03 PC standard floppy/);
  await bench.click("Show in /sys");
  await bench.click("resources");
  await shows(page.getByLabel("File content"), "state = disabled");
  await page.getByLabel("Text to write to resources").fill("activate");
  await bench.click("Write");
  await shows(page.getByLabel("File content"), /state = active\s+io 0x3f0/);
  await bench.click("sys/");
  await shows(page.getByLabel("Files in /sys"), "devices/");
});

it("links a card's bytes and tags, marks a fault, repairs it and downloads the result", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  const [bytes, tags] = [page.getByRole("grid"), page.getByRole("listbox")];
  await bench.dropCard("damaged");
  await bench.click("Inspect damaged");
  await tags.getByText("io 0x2f8-0x2ff").click();
  await shows(bytes.locator(".lit"), "47\n01\nf8\n02\nf8\n02\n01\n08");
  await bytes.press("ArrowDown");
  await shows(tags.getByRole("option", { selected: true }), /^irq 3/);
  await shows(bytes.locator(".faulty"), "db");

  await bench.click("Look for flipped bits");
  await shows(page.locator(".repair"), "0xa8 → 0xe8");
  await bench.click("Apply this repair");
  await shows(page.locator(".views"), "No faults");

  await bytes.locator("#byte-15").dblclick();
  await page.keyboard.type("41");
  await page.keyboard.press("Enter");
  await shows(tags, /Aerial port[^]*checksum is/);
  await bench.click(/fix the checksums/);
  const saved = await bench.download("Download .bin");
  expect(saved.bytes.toString("latin1")).toContain("Aerial port");
  expect(checkImage(loadImage(saved.bytes, { file: saved.name }))).toEqual([]);

  await bench.tab("Edit as YAML");
  await bench.editor("the card").press("ControlOrMeta+a");
  await page.keyboard.insertText(cardYaml("TST0009", "Rewritten"));
  await bench.click("Write to the card");
  await shows(page.locator(".cards"), "Rewritten");
  expect((await bench.download("Download .yaml")).bytes.toString()).toContain("id: TST0009");
});

it("steps through isolation, and cards drop out", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  const [story, rows] = [page.locator(".story"), page.locator(".bit-row")];
  await bench.dropCard("fax");
  await bench.tab("Isolation");
  await shows(story, /Bit 1 of 72.*sound has a 0.*inb 0x213 → 0x55/);
  await bench.click("Next bit");
  await shows(story, /Bit 2 of 72.*inb 0x213 → 0xff/);
  await bench.click("Next drop-out");
  await shows(rows, /modem.*dropped out at bit 17/);
  await page.getByRole("slider").press("End");
  await shows(story, "fax is left, and becomes card 1");
  await page.getByLabel("Round").selectOption("2 of 3");
  await page.getByRole("slider").fill("70");
  await bench.click("Play");
  await shows(story, "modem is left, and becomes card 2");
});
