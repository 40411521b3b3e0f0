import { pnpdump } from "@plugbus/isapnptools";
import { readDescription } from "@plugbus/machine-description";
import { createVirtualPc } from "@plugbus/virtual-pc";
import { expect, it } from "vitest";
import { cardYaml, dump } from "../tests/helpers.js";
import { example, openWorkbench, shows } from "./workbench.js";

it("opens booted, marks a conflict where it is, and fixes it in one click", async () => {
  const bench = await openWorkbench();
  await shows(bench.status, "Booted · 11 of 11");
  await shows(bench.line("irq 5"), "sound");

  await bench.click("Add a card that clashes");
  await shows(bench.page.getByRole("list", { name: "Problems" }), /com3 and .* both use IRQ 4/);
  await shows(bench.line("irq 4"), /problem 1.*com3/);
  await bench.click("Apply the checklist");
  await shows(bench.status, "Booted · 12 of 12");
  expect(await bench.yaml()).toContain("# A 486 tower of about 1995");

  await bench.click("Undo");
  await shows(bench.line("irq 4"), "problem 1");
  await bench.page.keyboard.press("ControlOrMeta+z");
  expect(await bench.yaml()).toBe(await example("486"));
  await bench.click("Redo");
  await shows(bench.line("irq 4"), "com3");
});

it("shows what first fit would have done, with lines and with aliases", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await bench.click("Add one that Linux cannot place");
  await shows(page.getByRole("list", { name: "Problems" }), /Left out:.*The solver avoids this/);
  await bench.click("Undo");
  await bench.dropCard("scsi");
  await shows(page.getByRole("list", { name: "Problems" }), "Left out: scsi");
  await shows(bench.line("irq 5"), /problem 1.*sound/);
  await bench.dropCard("grabber");
  await shows(page.locator(".block.alias.marked"), "network");
  await page.getByRole("switch").uncheck();
  await shows(bench.line("irq 5"), "scsi");
  expect(await page.locator(".marked").count()).toBe(0);
  await shows(page.locator(".addresses.mem"), "grabber");
  await page.locator(".block.alias", { hasText: "network" }).hover();
  await shows(page.locator("figcaption"), "0x700-0x71f is an alias of 0x300-0x31f");
});

it("plans and boots again after each change in the form", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await page.getByLabel("IRQ of network").selectOption("11");
  await shows(bench.line("irq 11"), "network");
  await bench.click("Reserve IRQ 5");
  await shows(bench.line("irq 10"), "sound");

  const ports = page.getByRole("textbox", { name: "Ports", exact: true });
  await ports.fill("220");
  await ports.press("Enter");
  await shows(page.locator(".field .refusal"), "220 is ambiguous");
  await ports.fill("0x220-0x22f");
  await ports.press("Enter");
  await shows(page.locator(".dos-lines"), "BLASTER=A240 I");

  await page.getByText("2 logical devices").click();
  await page.getByLabel("Game port of sound", { exact: true }).selectOption("Switched off");
  await bench.click("Take out modem");
  await shows(bench.status, "Booted · 9 of 9");
  await bench.tab("Kernel");
  await bench.click("lsdev");
  await shows(page.getByRole("log"), /ne2000.*irq 11[^]*sb16.*0x240/);
});

it("opens another example, and moves a card whose jumpers are not listed", async () => {
  const bench = await openWorkbench();
  await bench.click("Open");
  await bench.click(/^PC\/104/);
  await bench.page.getByLabel("Ports of watchdog").fill("0x2b0");
  await bench.page.keyboard.press("Enter");
  await bench.click(/fit it$/);
  await shows(bench.status, "Booted · 6 of 6");
  expect(await bench.yaml()).toMatch("io: 0x2b0-0x2b3");
});

it("puts a YAML error at its line, and keeps the last good machine on show", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  await bench.paste("version: 1\nisa:\n  - { name: mine, iqr: 5 }\n");
  await shows(page.locator(".code-problems"), /Line 3.*did you mean "irq"/);
  await shows(page.locator(".cm-lintRange-error"), "iqr");
  await shows(bench.line("irq 5"), "sound");
  await bench.paste("version: 1\nisa:\n  - { name: mine, irq: 5 }\n");
  await shows(bench.line("irq 5"), "mine");
  await bench.editor().press("ControlOrMeta+z");
  await shows(bench.editor(), "iqr");
});

it("takes dropped files, and a bad one changes nothing", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  const cards = page.locator(".cards h3");
  await bench.drop({ "good.bin": dump("TST0001"), "letter.txt": "Dear sir, this is no card" });
  await shows(page.getByRole("alert"), "letter.txt: this text is not");
  expect(await bench.yaml()).toBe(await example("486"));

  await bench.drop({ "pc.yaml": "version: 1\nisapnp: [rom: cards/mine.bin]\n" });
  await shows(page.locator(".machine"), /mine\.bin. is not here yet/);
  await bench.drop({ "mine.bin": dump("TST0001") });
  await shows(cards, /^mine$/);

  const { stdout } = pnpdump(createVirtualPc(readDescription(await example("486"))).host);
  await bench.click("Add a card");
  await page.getByLabel("A card of your own").setInputFiles({
    name: "pnpdump.txt",
    mimeType: "text/plain",
    buffer: Buffer.from(stdout),
  });
  await shows(bench.status, "Booted · 4 of 4");
  const exported = readDescription(await bench.yaml());
  expect(exported.isapnp.map(({ label }) => label)).toEqual(["mine", "pnpdump", "pnpdump-2"]);

  await bench.tab("Card");
  await bench.drop({ "new.bin": dump("TST0002").with(8, 0) });
  await shows(page.getByRole("listbox"), "card id TST0002");
  await bench.tab("Resource map");
  await shows(page.locator(".verdict"), "Not every card can be read");

  await bench.click("Export");
  await page.keyboard.press("ControlOrMeta+z");
  await page.keyboard.press("Escape");
  expect(await bench.yaml()).toContain("name: new");
});

it("exports an isapnp.conf and the plan", async () => {
  const bench = await openWorkbench();
  const textOf = async (name) => (await bench.exported(name)).bytes.toString();
  expect(await textOf("isapnp.conf")).toContain("(CONFIGURE CTL0070/6549 (LD 0");
  expect(await textOf("Plan as text")).toContain("11 of 11 devices configured.");
  expect(JSON.parse(await textOf("Plan as JSON")).complete).toBe(true);
});

it("shows users' text as text in every view", async () => {
  const bench = await openWorkbench();
  const markup = "<i id=made>it's</i>";
  const card = cardYaml("TST0001", markup).replace(/^/gm, "      ");
  await bench.paste(
    `version: 1\nname: ${markup}\nisapnp:\n  - name: ${markup}\n    card:\n${card}`,
  );
  await bench.tab("Form");
  await shows(bench.page.locator(".cards"), markup);
  for (const view of ["Resource map", "Card", "Isolation", "Kernel"]) {
    await bench.tab(view);
    await shows(bench.page.locator(".views"), markup);
    expect(await bench.page.locator("#made").count()).toBe(0);
  }
  await bench.click(`Unplug ${markup}`);
  await bench.button(`Plug in ${markup}`).waitFor();
});

it("stays usable during a solve that never ends, and abandons it at the next change", async () => {
  const endless = `addEventListener("message", ({ data }) => { while (data.input.name === "endless"); });`;
  const bench = await openWorkbench({
    prepare: (context) =>
      context.route(/worker.*\.js$/, async (route) => {
        const response = await route.fetch();
        await route.fulfill({ response, body: endless + (await response.text()) });
      }),
  });
  const name = bench.page.getByLabel("Name", { exact: true });
  await name.fill("endless");
  await name.press("Enter");
  await bench.tab("Card");
  await shows(bench.page.getByRole("listbox"), "card id CTL0070");
  await shows(bench.status, "Planning…");
  await name.fill("quick");
  await name.press("Enter");
  await shows(bench.status, "Booted");
});
