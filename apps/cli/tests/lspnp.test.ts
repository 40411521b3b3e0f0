import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { plugbus, scratchFolder } from "./run-plugbus.js";

const MACHINE = `version: 1
pnpbios:
  nvram: pc.nvram
  nodes:
    - { id: PNP0303, current: { irq: 1 } }
    - id: PNP0501
      handle: 10
      current: { io: 0x3f8-0x3ff }
      options: { sets: [{ io: 0x3f8-0x3ff }, { io: 0x2f8-0x2ff }] }
drivers: []
`;

const lspnp = (args, files = {}) =>
  plugbus(["lspnp", ...args], { cwd: scratchFolder({ "pc.yaml": MACHINE, ...files }) });

describe("plugbus lspnp", () => {
  it("prints a line for each node, with the names of a pnp.ids file", () => {
    const files = { "pc.yaml": `${MACHINE}pnpIds: pnp.ids`, "pnp.ids": "PNP0501 My port" };
    expect(lspnp(["pc.yaml"], files)).toEqual({
      status: 0,
      stdout: "00 PNP0303 input device: keyboard\n0a PNP0501 My port\n",
      stderr: "",
    });
  });

  it("takes --machine, -vv and node numbers", () => {
    expect(lspnp(["-vv", "--machine", "pc.yaml", "00"]).stdout.split("\n")).toEqual([
      "00 PNP0303 input device: keyboard",
      "    flags: [no disable] [no config] [static]",
      "    allocated resources:",
      "\tirq 1 [high edge]",
      "",
    ]);
  });

  it("lists the other nodes, and then says which it could not", () => {
    const files = { "pc.yaml": MACHINE.replace("PNP0303,", "PNP0303, fails: { get: 0x8f },") };
    expect(lspnp(["pc.yaml", "0", "a", "b"], files)).toEqual({
      status: 1,
      stdout: "0a PNP0501 communications device: RS-232\n",
      stderr:
        "plugbus: node 00: get_dev_node: hardware error (status 0x8f)\nplugbus: there is no node 0b\n",
    });
  });

  it.each([
    [1, "has no PnP BIOS", "version: 1", []],
    [1, "function not supported", "version: 1\npnpbios: { functions: [] }", []],
    [2, "expected a node's number", MACHINE, ["COM1"]],
  ])("ends with %i and '%s'", (status, message, text, args) => {
    const result = lspnp(["pc.yaml", ...args], { "pc.yaml": text });
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  });

  it("shows a setting that an earlier run stored, and leaves a damaged file alone", () => {
    const cwd = scratchFolder({ "pc.yaml": MACHINE });
    const input = "echo manual 1 static > /sys/bus/pnp/devices/00:0a/resources\n";
    expect(plugbus(["shell", "pc.yaml"], { cwd, input }).status).toBe(0);
    expect(plugbus(["lspnp", "-v", "pc.yaml"], { cwd }).stdout).toContain(
      "allocated resources:\n\tio 0x02f8-0x02ff",
    );

    const file = join(cwd, "pc.nvram");
    writeFileSync(file, '{"format": "plug');
    const { status, stderr } = plugbus(["shell", "pc.yaml"], { cwd, input });
    expect([status, readFileSync(file, "utf8")]).toEqual([2, '{"format": "plug']);
    expect(stderr).toContain("pc.nvram: not a usable NVRAM file");
  });
});
