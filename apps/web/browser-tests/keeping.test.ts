import { expect, it } from "vitest";
import { dump, hasStored, stored } from "../tests/helpers.js";
import { VERSION_1_LINK, VERSION_1_STORAGE } from "../tests/version-1.js";
import { openWorkbench, shows, site } from "./workbench.js";

function storageState(items) {
  const localStorage = Object.entries(items).map(([name, value]) => ({ name, value }));
  return { cookies: [], origins: [{ origin: new URL(site).origin, localStorage }] };
}

it("keeps work over a reload, and shares all of it in a link", async () => {
  const bench = await openWorkbench();
  await bench.drop({ "mine.bin": dump("TST0001") });
  await shows(bench.status, "12 of 12");
  await bench.page.reload();
  await shows(bench.page.locator(".cards"), "mine");
  await bench.click("Export");
  const { hash } = new URL(await bench.page.getByLabel("Link to this machine").inputValue());
  await bench.page.keyboard.press("Escape");

  const friend = await openWorkbench({ hash });
  expect(await friend.yaml()).toBe(await bench.yaml());
  await friend.paste("version: 1\nhalf typ");
  await friend.page.reload();
  await friend.tab("YAML");
  await shows(friend.editor(), "half typ");
});

it("opens a version 1 link without losing the saved work", async () => {
  const bench = await openWorkbench();
  await bench.addCard("rtl8019as");
  await bench.page.goto(site + VERSION_1_LINK);
  await shows(bench.page.locator(".machine h2"), "Première");
  await bench.page.reload();
  await bench.click("Open");
  await bench.page.locator(".saved-machine").getByText("486 tower").click();
  await shows(bench.page.locator(".cards"), "rtl8019as");
});

it.skipIf(!hasStored)("opens the stored work and link of the first release", async () => {
  const { localStorage } = JSON.parse(stored("saved-state.json"));
  const bench = await openWorkbench({ storageState: storageState(localStorage) });
  await shows(bench.status, "Booted");
  await bench.click("Open");
  await expect.poll(() => bench.page.locator(".saved-machine .choice:enabled").count()).toBe(2);
  await bench.page.goto(`${site}${stored("share-link.txt").trim()}).`);
  await shows(bench.page.locator(".cards"), /modem.*CT2940/);
});

it("keeps a draft for each card, over a reload too", async () => {
  const bench = await openWorkbench();
  const { page } = bench;
  const choose = (card) => page.getByRole("combobox", { name: "Card" }).selectOption(card);
  await bench.tab("Card");
  for (const card of ["sound", "modem"]) {
    await choose(card);
    await bench.tab("Edit as YAML");
    await bench.editor("the card").press("ControlOrMeta+Home");
    await page.keyboard.insertText(`# draft of ${card}\n`);
  }
  await bench.reload();
  for (const card of ["modem", "sound"]) {
    await choose(card);
    await shows(bench.editor("the card"), `# draft of ${card}`);
  }
  await bench.click("Discard the draft");
  expect(await bench.editor("the card").textContent()).not.toContain("draft");
});

it("gives each tab its own machine back, and lists each machine once", async () => {
  const one = await openWorkbench();
  const other = await one.anotherTab();
  for (const [mine, theirs] of [
    [0, 1],
    [5, 3],
    [6, 7],
  ]) {
    await one.click(`Reserve DMA ${mine}`);
    await other.click(`Reserve DMA ${theirs}`);
  }
  await one.reload();
  expect(await one.yaml()).toContain("dma: [0, 5, 6]");
  await one.click("Open");
  await shows(one.page.locator(".saved-machine"), /^(?:486 tower sound, modem, network.*\n?){2}$/);
});

it("has the view in the address, for Back, Forward and a reload", async () => {
  const bench = await openWorkbench();
  const selected = bench.page.locator(".views > .tab-bar [aria-selected=true]");
  await bench.tab("Kernel");
  await bench.tab("Isolation");
  await bench.page.goBack();
  await shows(selected, "Kernel");
  await bench.reload();
  await shows(selected, "Kernel");
  await bench.page.goForward();
  await shows(selected, "Isolation");
});

it("has the manual in the site, and every link and picture in it leads somewhere", async () => {
  const { page } = await openWorkbench();
  const [manual] = await Promise.all([
    page.context().waitForEvent("page"),
    page.getByRole("link", { name: "Manual" }).click(),
  ]);
  await shows(manual.locator("h1"), "The workbench");
  const pages = new Set([manual.url()]);
  for (const address of pages) {
    const response = await page.request.get(address);
    const html = address.endsWith(".html") ? await response.text() : "";
    if (!address.includes("/manual/")) continue;
    expect(response.ok(), address).toBe(true);
    for (const [, target] of html.matchAll(/ (?:href|src)="(?!https?:)([^"#]+)/g)) {
      pages.add(new URL(target, address).href);
    }
  }
  expect(pages).toContain(`${site}manual/docs/planning.html`);
  expect(pages).toContain(`${site}manual/docs/workbench.png`);
});

it("refuses a newer or damaged link, and shows the saved work", async () => {
  const bench = await openWorkbench({
    storageState: storageState(VERSION_1_STORAGE),
    hash: "#machine=2.abc",
  });
  await shows(bench.page.getByRole("alert"), "made by a newer workbench");
  await bench.page.goto(site + VERSION_1_LINK.slice(0, -9));
  await shows(bench.page.getByRole("alert"), "damaged or cut short");
  await shows(bench.page.locator(".machine h2"), "Première");
});

it("keeps saved work that it cannot read", async () => {
  const bench = await openWorkbench({
    storageState: storageState({ "plugbus.workbench.current": "2.later" }),
  });
  await shows(bench.page.getByRole("alert"), "newer workbench");
  await bench.addCard("rtl8019as");
  expect(await bench.page.evaluate(() => Object.values(localStorage))).toContain("2.later");
});

it("works, and says so, where nothing can be saved and disposal symbols are missing", async () => {
  // A stand-in for Symbol that has everything but those two.
  const olderBrowser = `{
    const real = Symbol;
    globalThis.Symbol = (description) => real(description);
    for (const name of Object.getOwnPropertyNames(real)) {
      if (!/dispose|^name$|^length$/i.test(name)) Symbol[name] = real[name];
    }
    if (globalThis.Storage) Storage.prototype.setItem = () => { throw new Error("no room"); };
  }`;
  const bench = await openWorkbench({
    prepare: (context) =>
      context.route(/\.js$/, async (route) => {
        const response = await route.fetch();
        await route.fulfill({ response, body: olderBrowser + (await response.text()) });
      }),
  });
  await bench.addCard("rtl8019as");
  await shows(bench.page.getByRole("alert"), "not being saved");
  await bench.tab("Kernel");
  await bench.page.getByLabel("Shell command").fill("read /dev/lp0; write /dev/lp0 x");
  await bench.page.keyboard.press("Enter");
  await bench.idle();
  expect(await bench.page.locator(".console .error").count()).toBe(0);
  expect(await bench.page.evaluate(() => String(Symbol.dispose))).toBe("Symbol(Symbol.dispose)");
});

it("has a policy that allows no request and no inline script", async () => {
  const bench = await openWorkbench();
  const outcome = await bench.page.evaluate(async () => {
    const script = Object.assign(document.createElement("script"), { text: "window.ran = true" });
    document.body.append(script);
    const fetched = await fetch(location.href).then(Boolean, () => false);
    return { fetched, ran: "ran" in window };
  });
  expect(outcome).toEqual({ fetched: false, ran: false });
  await expect.poll(() => bench.mishaps.join()).toMatch(/Content Security Policy/);
  await bench.page.close();
  bench.mishaps.length = 0;
});
