import { KernelError } from "@plugbus/driver-core";
import { pnpDriver } from "@plugbus/pnp-core";
import { hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { readCapture } from "./capture.js";
import { card, device, irq, ports, rom, scanned } from "./rig.js";

const ERRORS = { "-5": "EIO", "-19": "ENODEV", "-6": "ENXIO", "-517": "EPROBE_DEFER" };
const DEVICE = "/sys/bus/pnp/devices/00:01.00";

/** The machine and the test driver that the capture's notes describe. */
function setUp() {
  const tags = [
    ...[device("TST0001"), ports(0x300, 8, { max: 0x320, align: 0x20 }), irq(5, 7)],
    ...[device("ABC0002"), ports(0x340, 8)],
    ...[device("PNP0c02"), ports(0x360, 8)],
  ];
  const machine = scanned({ isapnp: [card(rom("TST0100", 1, ...tags))] });
  machine.layer.addDriver({ name: "system", ids: [{ id: "PNP0c02" }], doNotChange: true });
  const state = { result: "0", uevents: [] };
  const driver = pnpDriver({
    name: "spkpnp",
    ids: [{ id: "TSTXXXX" }],
    probe({ log, data }) {
      log.info(`spk: probe, active=${Number(data.active)}, returning ${state.result}`);
      if (state.result !== "0") throw new KernelError(ERRORS[state.result]);
    },
    remove: ({ log }) => log.info("spk: remove"),
  });
  machine.kernel.onUevent(({ action, path, subsystem }) => {
    if (subsystem !== "module") state.uevents.push(`uevent: ${action}@${path}`);
  });
  return { ...machine, state, driver };
}

function perform({ kernel, state, driver }, title) {
  const [, text, path] = /^write "(.*)" > (\S+):/.exec(title) ?? [];
  try {
    if (path?.endsWith("parameters/ret")) state.result = text;
    else if (path) kernel.fs.write(path, `${text}\n`);
    else if (title.startsWith("load")) kernel.modules.load(driver);
    else kernel.modules.unload(driver.name);
    return "ok";
  } catch (error) {
    return error.code;
  }
}

/** One step as its outcome, log, uevents and the state of the device. */
function observe(machine, title) {
  const { kernel, state, log } = machine;
  const logged = log().length;
  const outcome = perform(machine, title);
  const link = `${DEVICE}/driver`;
  const driver = kernel.fs.exists(link) ? kernel.fs.readlink(link) : "none";
  return {
    title,
    outcome,
    dmesg: log().slice(logged),
    uevents: state.uevents.splice(0),
    device: `driver: ${driver}; ${machine.read("00:01.00").replaceAll("\n", ";")}`,
  };
}

function expected({ title, lines }, ours) {
  const starting = (word) => lines.filter((line) => line.startsWith(word));
  return {
    title,
    outcome: /(E[A-Z]+) \(\d+\)$/.exec(title)?.[1] ?? "ok",
    dmesg: starting("dmesg: ").map((line) => line.slice("dmesg: ".length)),
    uevents: starting("uevent: ").map((line) => line.split(" ACTION=")[0]),
    device: starting("driver: ")[0] ?? ours.device,
  };
}

describe.skipIf(!hasCorpus)("Linux's driver core on the PnP bus", () => {
  const pnpSections = () => {
    const { sections } = readCapture("driver-core.txt");
    return sections.slice(
      0,
      sections.findIndex(({ title }) => title.endsWith("what=i")),
    );
  };

  test("binding, unbinding and failing probes go as on Linux, step by step", () => {
    const machine = setUp();
    // Writes to uevent files are the driver core's business.
    const steps = pnpSections().filter(({ title }) =>
      /^(write|load|unload)(?!.*uevent)/.test(title),
    );
    expect(steps.length).toBeGreaterThan(35);
    for (const step of steps) {
      // plugbus switches the device off again after a failed probe, unless it was on before.
      if (machine.state.result !== "0" && /bind|drivers_probe/.test(step.title)) {
        const wouldActivate = step.lines.some((line) => line.endsWith("activated"));
        if (wouldActivate) machine.write("00:01.00", "activate");
        step.lines = step.lines.filter((line) => !/activated$|\[io /.test(line));
      }
      const ours = observe(machine, step.title);
      const linux = expected(step, ours);
      // Linux's retry of the deferred probe overtook the uevent of the bind that caused it.
      if (step.title.includes("system/bind: ok")) linux.uevents.reverse();
      expect(ours).toEqual(linux);
    }
  });

  test("the directories list what Linux's do, and a device has a name besides", () => {
    const { kernel } = setUp();
    const wanted = ["/sys/bus/pnp/devices", "/sys/devices/pnp0", "/sys/devices/pnp0/00:01", DEVICE];
    for (const path of wanted) {
      const { lines } = pnpSections().find(({ title }) => title === `ls ${path}`);
      const ours = kernel.fs
        .list(path)
        .filter((name) => path !== DEVICE || name !== "name")
        .map((name) => `${kernel.fs.lstat(`${path}/${name}`).modeText} ${name}`);
      const relevant = (line) => !line.endsWith(" power");
      expect(ours.filter(relevant)).toEqual(
        lines.filter(relevant).map((line) => line.split(" -> ")[0]),
      );
    }
  });
});
