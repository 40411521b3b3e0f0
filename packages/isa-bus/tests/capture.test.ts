import { Kernel, KernelError, parameter, toKernelError } from "@plugbus/driver-core";
import { corpusText, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, it } from "vitest";
import { isaBus, registerIsaDriver } from "../src/index.js";

const CODES = { 5: "EIO", 6: "ENXIO", 19: "ENODEV", 517: "EPROBE_DEFER" };

/** Lines and files that the PnP layer adds. A plain bus under its name stands in for it here. */
const PNP_ONLY =
  /^driver: |\[io |: (activated|disabled)$|^-\S+ (id|options|resources|card_id|name)$/;

/** The machine and the test drivers that the head of the capture describes. */
function machine() {
  const kernel = new Kernel();
  kernel.get(isaBus);
  const pnp = kernel.addBus({
    name: "pnp",
    match: (device, driver) => device.data === driver.name,
  });
  const card = kernel.addDevice({ name: "00:01", parent: kernel.addDevice({ name: "pnp0" }) });
  ["spkpnp", "none", "system"].forEach((data, index) =>
    pnp.addDevice({
      name: `00:01.0${index}`,
      parent: card,
      data,
      attributes: { id: { show: () => "" } },
    }),
  );
  for (const name of ["rtc_cmos", "system", "tpm_tis"]) pnp.addDriver({ name });

  function addPlainDriver(module) {
    const probe = ({ log }) => {
      const { ret } = module.parameters;
      log.info(`spk: probe, active=1, returning ${ret}`);
      if (ret !== 0) throw new KernelError(CODES[-ret]);
    };
    module.use(
      pnp.addDriver({ name: "spkpnp", probe, remove: ({ log }) => log.info("spk: remove") }),
    );
  }

  function addIsaDrivers(module) {
    const probe = ({ log, index }) => {
      log.info(`spk: probe id ${index}`);
      if (index === 3) throw new KernelError("EIO");
    };
    const remove = ({ log, index }) => log.info(`spk: remove id ${index}`);
    for (const [name, count, match] of [
      ["spknone", 2, () => false],
      ["spkisa", 4, (index) => index !== 1],
    ]) {
      const error = attempt(() => registerIsaDriver(module, { name, match, probe, remove }, count));
      module.log.info(`isa_register_driver(${name}, ${count}) = ${-(error?.errno ?? 0)}`);
    }
  }

  kernel.modules.add({
    name: "spk",
    parameters: { what: parameter.string(), ret: parameter.int(0, { writable: true }) },
    init: (module) => (module.parameters.what === "p" ? addPlainDriver : addIsaDrivers)(module),
  });
  return kernel;
}

function attempt(action) {
  try {
    action();
  } catch (error) {
    return toKernelError(error);
  }
}

/** Does what the title of a section says, and returns what it prints. */
function perform({ fs, modules }, title) {
  const [, text, file, outcome] = /^write "(.*)" > (\S+): (?:open: )?(.*)/.exec(title) ?? [];
  if (file) {
    const error = attempt(() => fs.write(file, `${text}\n`));
    expect(error ? `${error.code} (${error.errno})` : "ok", title).toBe(outcome);
  } else if (title.startsWith("ls ")) {
    return fs.list(title.slice(3)).map((name) => {
      const path = `${title.slice(3)}/${name}`;
      const { kind, modeText } = fs.lstat(path);
      return `${modeText} ${name}${kind === "link" ? ` -> ${fs.readlink(path)}` : ""}`;
    });
  } else if (title.startsWith("/")) {
    return fs.readText(title).split("\n").slice(0, -1);
  } else if (title.startsWith("load")) {
    modules.load("spk", title.split(": ")[1]);
  } else if (title.startsWith("unload")) {
    modules.unload("spk");
  }
  return [];
}

describe.skipIf(!hasCorpus)("Linux's capture of the driver core", () => {
  it("is reproduced section by section", () => {
    const kernel = machine();
    const [messages, events] = [[], []];
    kernel.log.subscribe(({ text }) => messages.push(`dmesg: ${text}`));
    kernel.onUevent(({ action, path, variables }) => {
      const pairs = Object.entries({ ...variables, SEQNUM: "<n>" }).map((pair) => pair.join("="));
      events.push(`uevent: ${action}@${path} ${pairs.join(" ")}`);
    });

    const sections = corpusText("linux", "driver-core.txt").split(/^== /m).slice(1);
    expect(sections.length).toBeGreaterThan(50);
    for (const [title, ...body] of sections.map((text) => text.replace(/\n$/, "").split("\n"))) {
      if (title.includes("/resources")) continue;
      const ours = [...perform(kernel, title), ...messages.splice(0), ...events.splice(0)];
      const [actual, expected] = [ours, body].map((lines) =>
        lines.filter((line) => !PNP_ONLY.test(line)),
      );
      // Linux retries on another thread, which overtook the bind that set it off.
      if (title.endsWith("system/bind: ok")) expect(actual.sort(), title).toEqual(expected.sort());
      else expect(actual, title).toEqual(expected);
    }
  });
});
