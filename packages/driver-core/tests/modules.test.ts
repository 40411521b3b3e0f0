import { describe, expect, it } from "vitest";
import { defineService, Kernel, parameter, platformDriver } from "../src/index.js";
import { codeOf, failure, setUp, tick } from "./helpers.js";

const card = {
  name: "sound-card",
  parameters: {
    base: parameter.array(parameter.int(), { maxLength: 3 }),
    irq: parameter.int(5, { max: 15, writable: true }),
    quiet: parameter.bool(false, { bare: true }),
    label: parameter.string("none"),
  },
  init() {},
};

function noting(calls, name, more = {}) {
  const init = (module) => {
    calls.push(`+${name}`);
    module.onRelease(() => calls.push(`-${name}`));
  };
  return { name, init, ...more };
}

describe("parameters", () => {
  it("come from the command line and from the load, and show in /sys", () => {
    const { kernel, fs } = setUp({
      commandLine: 'sound_card.base=0x220,0440,9 quiet sound-card.label="a b" sound_card.irq=7',
    });
    kernel.modules.load(card, { irq: 10 });
    const shown = Object.keys(card.parameters).map((name) =>
      fs.readText(`/sys/module/sound_card/parameters/${name}`),
    );
    expect(shown).toEqual(["544,288,9\n", "10\n", "Y\n", "a b\n"]);
  });

  it.each([
    ["irq=five", 'bad value "five" for sound_card.irq: expected an integer, such as 544 or 0x220'],
    ["irq=08", 'bad value "08" for sound_card.irq: expected an integer, such as 544 or 0x220'],
    ["irq=16", 'bad value "16" for sound_card.irq: expected at most 15'],
    ["base=1,2,3,4", 'bad value "1,2,3,4" for sound_card.base: expected at most 3 values'],
    ["quiet=maybe", 'bad value "maybe" for quiet: expected 1, 0, y, n, on or off'],
    ["dma=1", "sound_card has no parameter dma; it has base, irq, quiet, label"],
    ['label="open', 'a quote is not closed in: label="open'],
  ])("refuse %s", async (text, message) => {
    const { kernel, fs } = setUp();
    expect(await failure(() => kernel.modules.load(card, text))).toMatchObject({
      code: "EINVAL",
      message,
    });
    expect(fs.list("/sys/module")).toEqual([]);
  });

  it("can be written only if they say so", async () => {
    const { kernel, fs } = setUp();
    let values;
    kernel.modules.load({ ...card, init: (module) => (values = module.parameters) });
    fs.write("/sys/module/sound_card/parameters/irq", "9\n");
    expect(values.irq).toBe(9);
    expect(await codeOf(() => fs.write("/sys/module/sound_card/parameters/label", "x"))).toBe(
      "EACCES",
    );
  });

  it("that nothing knows are logged at the end of boot", () => {
    const { kernel, log } = setUp({ commandLine: "quiet sound_card.irk=5" });
    kernel.modules.add(card);
    kernel.boot([]);
    expect(log()).toEqual(['Unknown kernel command line parameters "sound_card.irk"']);
  });
});

describe("a module", () => {
  it("loads after its dependencies, and keeps them loaded", async () => {
    const { modules } = new Kernel();
    const calls = [];
    modules.add(noting(calls, "base"), noting(calls, "top", { dependencies: ["base"] }));
    modules.load("top");
    expect(await failure(() => modules.unload("base"))).toMatchObject({
      code: "EBUSY",
      message: "base is in use by top",
    });
    modules.unload("top");
    modules.unload("base");
    expect(calls).toEqual(["+base", "+top", "-top", "-base"]);
  });

  it("is refused if it is unknown or depends on itself", async () => {
    const { modules } = new Kernel();
    modules.add(noting([], "a", { dependencies: ["b"] }), noting([], "b", { dependencies: ["a"] }));
    expect((await failure(() => modules.load("a"))).evidence.cycle).toEqual(["a", "b", "a"]);
    expect(await codeOf(() => modules.load("c"))).toBe("ENOENT");
  });

  it("gives back what it took when its init fails", async () => {
    const { modules } = new Kernel();
    const calls = [];
    const init = async (module) => {
      noting(calls, "a").init(module);
      throw new Error("broken");
    };
    expect(await codeOf(() => modules.load({ name: "a", init }))).toBe("EIO");
    expect([calls, modules.list()[0].loaded]).toEqual([["+a", "-a"], false]);
  });

  it("is loaded, unloaded and loaded in turn, however slow it is", async () => {
    const { modules } = new Kernel();
    const calls = [];
    const slow = {
      name: "a",
      init: (module) => tick().then(() => noting(calls, "a").init(module)),
    };
    await Promise.all([modules.load(slow), modules.load(slow)]);
    await modules.unload("a");
    await Promise.all([modules.load(slow), modules.unload("a"), modules.load(slow)]);
    expect(calls).toEqual(["+a", "-a", "+a", "-a", "+a"]);
  });

  it("is found by modalias, by hand or when its device comes", () => {
    const kernel = new Kernel({ autoload: true });
    kernel.modules.add(
      platformDriver({ name: "uart" }),
      noting([], "modem", { aliases: ["pnp:dPNPC???*"] }),
    );
    expect(kernel.platform.addDevice({ name: "uart", id: 0 }).state).toBe("bound");
    expect(kernel.modules.loadAlias("pnp:dPNPC1")).toEqual([]);
    expect(kernel.modules.loadAlias("pnp:dPNPC10F")).toEqual(["modem"]);
  });
});

it("logs a service whose asynchronous making fails, and makes it again at the next use", async () => {
  const kernel = new Kernel();
  const results = [() => Promise.reject(new Error("no disk")), () => Promise.resolve("open")];
  const store = defineService("store", () => results.shift()());
  await expect(kernel.get(store)).rejects.toThrow("no disk");
  expect(kernel.log.entries().map(({ text }) => text)).toEqual(["making store failed: no disk"]);
  expect(await kernel.get(store)).toBe("open");
});
