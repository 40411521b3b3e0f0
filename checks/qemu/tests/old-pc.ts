// Emulated PCs that boot the bridge floppy, each behind a pseudo-terminal. Neither has a network.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { openBridge } from "@plugbus/hosts";
import { attachCards } from "@plugbus/v86-cards";
import { V86 } from "v86";
import { expect, onTestFinished, vi } from "vitest";
import { encodeFrame, FrameKind } from "../../../packages/hosts/src/bridge/protocol.js";
import { plugbus, scratchFolder } from "./command.js";

const SEABIOS = "/usr/share/seabios";
const PATIENCE = { timeout: 120_000 };

async function start(program, args) {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "ignore"] });
  await once(child, "spawn");
  const exited = once(child, "exit");
  child.stdin.on("error", () => {});
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  return child;
}

/** `cable.carry` may be replaced. It gets the bytes that go either way, and what delivers them. */
async function nullModem(toPc) {
  const device = join(scratchFolder(), "tty");
  const socat = await start("socat", [`PTY,link=${device},rawer`, "STDIO"]);
  await expect.poll(() => existsSync(device), PATIENCE).toBe(true);
  const cable = {
    device,
    host: `serial:${device}`,
    carry: (bytes, deliver) => deliver(bytes),
    fromPc: (bytes) => cable.carry(bytes, (arrived) => socat.stdin.write(arrived)),
    unplugAdapter: () => socat.kill("SIGKILL"),
  };
  socat.stdout.on("data", (bytes) => cable.carry(bytes, toPc));
  return cable;
}

async function writeFloppy(options) {
  const floppy = join(scratchFolder(), "bridge.img");
  expect((await plugbus(["bridge", "-o", floppy, ...options])).status).toBe(0);
  return floppy;
}

const qemuWith = (floppy, devices) => [
  ...["-m", "16", "-nodefaults", "-display", "none", "-nic", "none"],
  ...["-drive", `if=floppy,format=raw,file=${floppy}`, ...devices],
];

export async function bridgeInQemu({ floppyOptions = [], com = 1 } = {}) {
  const serial = [
    "-machine",
    "isapc",
    "-chardev",
    "stdio,id=cable",
    "-device",
    `isa-serial,chardev=cable,index=${com - 1}`,
  ];
  const qemu = await start("qemu-system-i386", qemuWith(await writeFloppy(floppyOptions), serial));
  // The command waits ten seconds for a bridge, and a busy computer may take longer to boot one.
  const hello = encodeFrame({ kind: FrameKind.hello, sequence: 0, data: [] });
  const greeting = setInterval(() => qemu.stdin.write(hello), 100);
  await once(qemu.stdout, "data").finally(() => clearInterval(greeting));
  const cable = await nullModem((bytes) => qemu.stdin.write(bytes));
  qemu.stdout.on("data", cable.fromPc);
  return cable;
}

/** QEMU makes the pseudo-terminal itself, so the caller may block this process while it uses it. */
export async function openBridgeInQemu() {
  const qemu = await start("qemu-system-i386", qemuWith(await writeFloppy([]), ["-serial", "pty"]));
  const [announcement] = await once(qemu.stdout, "data");
  const [, device] = /redirected to (\S+)/.exec(String(announcement));
  return vi.waitFor(() => openBridge(device), PATIENCE);
}

export async function bridgeInV86(description) {
  const image = (file) => ({ buffer: new Uint8Array(readFileSync(file)).buffer });
  const emulator = new V86({
    wasm_path: createRequire(import.meta.url).resolve("v86/build/v86.wasm"),
    bios: image(join(SEABIOS, "bios.bin")),
    vga_bios: image(join(SEABIOS, "vgabios-stdvga.bin")),
    fda: image(await writeFloppy([])),
    memory_size: 16 << 20,
    net_device: { type: "none" },
    disable_speaker: true,
    autostart: false,
  });
  onTestFinished(() => emulator.destroy());
  const { pc } = await attachCards(emulator, description);
  const cable = await nullModem((bytes) => emulator.serial_send_bytes(0, bytes));
  const sent = [];
  emulator.add_listener("serial0-output-byte", (byte) => {
    if (sent.push(byte) > 1) return;
    queueMicrotask(() => cable.fromPc(Uint8Array.from(sent.splice(0))));
  });
  let screen = "";
  emulator.add_listener("screen-put-char", ([, , code]) => (screen += String.fromCharCode(code)));
  await emulator.run();
  await expect.poll(() => screen, PATIENCE).toContain("COM1 at 115200 baud: ready.");
  return { cable, pc };
}
