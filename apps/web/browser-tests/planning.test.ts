import { readDescription } from "@plugbus/machine-description";
import { expect, it } from "vitest";
import { openWorkbench, PHONE, shows } from "./workbench.js";

const problemsOf = (bench) =>
  bench.page.getByRole("list", { name: "Problems" }).getByRole("listitem");

async function newMachine(options) {
  const bench = await openWorkbench(options);
  await bench.click("Plan a PC of your own");
  return bench;
}

it("builds a crowded 486 and fixes it, by pointer alone", async () => {
  const bench = await newMachine();
  const { page } = bench;
  await page.evaluate(() => {
    addEventListener("keydown", () => console.error("a key was pressed"), true);
    globalThis.print = () => document.body.setAttribute("data-printed", "");
  });
  await bench.choose("Kind of PC", "486");
  await bench.addCard("sb16", "Sound");
  await bench.addCard("gus", "Sound");
  await bench.addCard("mpu401", "MIDI");
  await bench.addCard("ne2000-clone", "Network");
  await bench.addCard("aha1542", "Storage");
  await bench.choose("Base address of gus", "0x220");
  await bench.choose("GF1 IRQ of gus", "11");
  await bench.choose("Playback DMA of gus", "1");
  await bench.choose("IRQ of ne2000-clone", "10");

  const problems = await problemsOf(bench).allTextContents();
  for (const resource of [/IRQ 11/, /DMA.* 1\b/, /DMA.* 5\b/, /0x220/, /0x330/]) {
    expect(
      problems.filter((text) => resource.test(text)),
      resource,
    ).toHaveLength(1);
  }
  expect(Math.max(...problems.map(({ length }) => length))).toBeLessThan(100);
  const [map, list] = [
    await bench.line("irq 7").boundingBox(),
    await page.locator(".problems").boundingBox(),
  ];
  expect(map.x + map.width).toBeLessThan(list.x);
  expect(map.y).toBeLessThan(page.viewportSize().height / 2);
  const moved = await page.locator(".checklist h3").allTextContents();
  expect(new Set(moved).size).toBe(moved.length);
  await shows(page.locator(".checklist"), /gus.*from .*0x220.* to .*0x2/i);

  await bench.click("Print");
  await page.locator("body[data-printed]").waitFor();
  await page.emulateMedia({ media: "print" });
  await page.getByText("Settings after the checklist").waitFor();
  const sheet = await page.locator("body").innerText();
  expect(sheet).toMatch(/New machine[^]*CHECKLIST[^]*SET BLASTER=[^]*AFTER THE CHECKLIST/);
  expect(sheet).not.toMatch(/Add a card|INTERRUPT LINES|Apply/);
  await page.emulateMedia({ media: "screen" });

  await bench.click("Apply the checklist");
  await shows(page.locator(".verdict"), "No conflicts");
  await shows(bench.status, "Booted");
  await shows(page.locator(".dos-lines"), /SET BLASTER=A220 I5 D1 [^]*SET ULTRASND=/);
  await bench.click("Export");
  const text = (await bench.download(/^Description/)).bytes.toString();
  expect(text).toMatch(/board: 486\nisa:\n(?: {2}- \{.*\}\n){5}$/);
});

it("searches the catalogue, and adds, names and sets a blank card, on a phone", async () => {
  const bench = await newMachine({ viewport: PHONE });
  const { page } = bench;
  const search = page.getByRole("searchbox");
  await bench.click("Add a card");
  await search.fill("etherlink 3c503");
  await shows(page.locator(".catalogue .choice"), /^3Com EtherLink II .*$/);
  await search.fill("ultrasond");
  await shows(page.getByRole("dialog"), /nearest.*Gravis UltraSound/);
  await bench.click(/^Blank card/);
  await bench.click("Name and details of ultrasond");
  await bench.enter("Name of ultrasond", "scanner");
  await bench.enter("Ports of scanner", "280h");
  await shows(page.locator(".refusal"), "the first and the last address");
  await bench.enter("Ports of scanner", "280h-287h, 0x680-0x683");
  await bench.enter("Memory of scanner", "C800h-CBFFh");
  await bench.choose("IRQ of scanner", "2/9");
  await bench.choose("DMA of scanner", "3");
  const [{ label, resources }] = readDescription(await bench.yaml()).isa;
  expect([label, ...resources.map(({ start }) => start)]).toEqual([
    "scanner",
    0x280,
    0x680,
    0xc8000,
    9,
    3,
  ]);
});

it("switches off and moves the board's devices, and keeps pinned cards where they are", async () => {
  const bench = await newMachine();
  const { page } = bench;
  await bench.choose("Kind of PC", "pentium");
  await page.getByText(/^Its devices: COM1/).click();
  await page.getByRole("checkbox", { name: "COM2" }).click();
  await shows(bench.line("irq 3"), "free");
  await bench.choose("IRQ of LPT1", "5");
  await shows(bench.line("irq 5"), "LPT1");
  await bench.choose("IRQ of LPT1", "7");

  await bench.addCard("ne1000");
  await bench.addCard("ne2000");
  await page.getByRole("checkbox", { name: /^Pinned.*ne1000/ }).click();
  await bench.idle();
  await shows(page.locator(".checklist h3"), /^ne2000[^\n]*$/);

  await shows(page.getByRole("region", { name: "In the BIOS set-up" }), /Reserve IRQ 3/);

  await bench.addCard("rtl8019as");
  await page.getByText("1 logical device").click();
  await page.getByLabel(/^IRQ of rtl8019as/).selectOption("11");
  await shows(bench.line("irq 11"), "rtl8019as");
});

it("moves a card's linked ranges together", async () => {
  const bench = await openWorkbench();
  await bench.paste(`version: 1
isa:
  - { name: GUS, io: [0x220-0x22f, 0x320-0x327], settings: [io: [0x220, 0x320], io: [0x240, 0x340]] }
  - { name: CD, io: 0x340-0x343 }`);
  await bench.tab("Form");
  await bench.choose("Ports 1 of GUS", "0x240-0x24f");
  expect(await bench.page.getByLabel("Ports 2 of GUS").inputValue()).toBe("0x340-0x347");
  await shows(problemsOf(bench), /GUS.*CD.*0x340/);
});
