import axe from "axe-core";
import { expect, it } from "vitest";
import { openWorkbench, PHONE, shows } from "./workbench.js";

const settings = [
  { name: "light", colorScheme: "light" },
  { name: "dark", colorScheme: "dark" },
  { name: "light at phone width", colorScheme: "light", viewport: PHONE },
  { name: "dark at phone width", colorScheme: "dark", viewport: PHONE },
];

function faultsOf(page) {
  return page.evaluate(async () => {
    const { violations } = await globalThis.axe.run({
      resultTypes: ["violations"],
      preload: false,
    });
    const tooWide = [...document.querySelectorAll("html, dialog, [role=tabpanel]")]
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => `scrolls sideways: ${box.tagName} ${box.textContent.slice(0, 30)}`);
    return violations
      .flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`),
      )
      .concat(tooWide);
  });
}

it.each(settings)("has no violation in any view, in $name", async ({ name: _, ...options }) => {
  const bench = await openWorkbench(options);
  const { page } = bench;
  const isPhone = options.viewport !== undefined;
  await page.evaluate(axe.source);

  const check = async (view) => expect.soft(await faultsOf(page), view).toEqual([]);

  await bench.click("Add a card that clashes");
  await check("map");
  if (isPhone) await bench.tab("Machine");
  await bench.click("Add a card");
  await check("catalogue");
  await bench.click(/^Blank card/);
  await bench.dropCard("damaged");
  await bench.click("Name and details of com3");
  await page.getByText("2 logical devices").click();
  await page.getByText(/^Its devices/).click();
  if (isPhone) await check("form");
  await bench.click("Inspect damaged");
  await check("card");
  await bench.tab("Isolation");
  await bench.click("Next drop-out");
  await check("isolation");

  await bench.tab("Kernel");
  await bench.click("Open /dev/lp0");
  await bench.click(/^00:01/);
  await check("kernel and shell");
  await bench.click("Show in /sys");
  await bench.click("resources");
  await check("/sys");
  await bench.tab("Log");
  await check("log");

  for (const dialog of ["Open", "Export"]) {
    await bench.click(dialog);
    await check(dialog);
    await page.keyboard.press("Escape");
  }
  if (isPhone) await bench.tab("Machine");
  await bench.paste("version: 1 # a comment\nname: 'mine'\nnonsense: [1]");
  await shows(bench.status, "1 problem");
  await check("YAML");
});

it("would notice a violation", async () => {
  const { page } = await openWorkbench();
  await page.evaluate(axe.source);
  await page.evaluate(() => document.documentElement.style.setProperty("--muted", "#bbb"));
  expect((await faultsOf(page)).join()).toContain("color-contrast");
});

it("has a skip link, and moves the focus to a neighbour of a control that goes", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  const focused = page.locator(":focus");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await shows(focused, /^Resource map$/);

  await bench.button("Add a card that clashes").press("Enter");
  await page.locator(".views :focus").waitFor();
  await bench.button("Take out modem").press("Enter");
  await shows(page.locator(".card-row:has(:focus)"), "network");
});

it("can be worked by keyboard alone", async () => {
  const bench = await openWorkbench();
  const { keyboard } = bench.page;
  const hasFocus = (locator) => locator.evaluate((element) => element.matches(":focus"));
  async function tabTo(locator) {
    for (let presses = 0; !(await hasFocus(locator)); presses++) {
      expect(presses).toBeLessThan(150);
      await keyboard.press("Tab");
    }
  }
  async function use(name) {
    await tabTo(bench.button(name));
    await keyboard.press("Enter");
    await bench.idle();
  }

  await use("Add a card");
  await use(/ ne2000 · /);
  expect(await hasFocus(bench.button("Add a card"))).toBe(true);
  await use("Apply the checklist");
  await shows(bench.status, "Booted · 12 of 12");

  await tabTo(bench.page.getByRole("tab", { name: "Resource map" }));
  await keyboard.press("ArrowRight");
  await use("Unplug sound");
  expect(await hasFocus(bench.button("Plug in sound"))).toBe(true);
  // Neither the shell nor the editor holds on to Tab.
  await tabTo(bench.page.getByRole("tab", { name: "Form" }));
  await keyboard.press("ArrowRight");
  await tabTo(bench.editor());
  await tabTo(bench.page.getByRole("tab", { name: "Kernel" }));
});
