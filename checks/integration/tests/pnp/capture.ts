import { loadImage, romOf } from "@plugbus/card-image";
import { hexBytes, hexDigits } from "@plugbus/pnp-format";
import { corpusBytes, corpusText } from "@plugbus/test-corpus";
import { scanned } from "./rig.js";

/** What Linux had claimed in the captures of single cards, beyond the AT board's own devices. */
const GUEST = { io: "0x3c0-0x3df", irq: "12", dma: "", mem: "0x0-0xca1ff 0xf0000-0x7ffffff" };
const ISA_PNP_PORTS = ["0x213-0x213", "0xa79-0xa79"];

/** A capture as its `# key: value` notes and its `== title` sections. */
export function readCapture(...path) {
  const [head, ...parts] = corpusText("linux", ...path).split(/^== /m);
  const sections = parts.map((part) => {
    const [title, ...lines] = part.split("\n").slice(0, -1);
    return { title, lines };
  });
  const note = (key) => new RegExp(`^# ${key}:? (.*)$`, "m").exec(head)?.[1];
  return { note, sections };
}

export function corpusRom(name) {
  const file = `${name}.bin`;
  return romOf(loadImage(corpusBytes("roms", file), { file }));
}

/** Boots the given cards with all that the capture's Linux had claimed reserved. */
export function bootLike({ note }, keys, allocator) {
  const prepare = ({ layer }) => {
    for (const kind of ["io", "irq", "dma", "mem"]) {
      const words = (note(`busy ${kind}`) ?? GUEST[kind]).match(/\S+/g) ?? [];
      for (const word of words.filter((each) => !ISA_PNP_PORTS.includes(each))) {
        const [start, end = start] = word.split("-").map(Number);
        layer.reserve({ kind, start, size: end - start + 1, holder: "the guest" });
      }
    }
  };
  return scanned(keys, { commandLine: `pnp.allocator=${allocator}`, prepare });
}

const linesOf = (text) => text.split("\n").slice(0, -1);

/** The log as Linux has it: without what plugbus adds to a line, and the lines that it adds. */
function asLinux(lines) {
  return lines
    .filter((line) => !/changes nothing|not among the device's options|unknown device/.test(line))
    .map((line) => line.replace(/(unable to assign resources|invalid checksum 0x..):.*/, "$1"));
}

function registerDump(bytes) {
  return [0x30, 0x40, 0x50, 0x60, 0x70].map(
    (row) => `${hexDigits(row)}: ${hexBytes(bytes.subarray(row, row + 16))}`,
  );
}

function replayWrite({ kernel, log }, command, path) {
  const logged = log().length;
  let outcome = "ok";
  try {
    // Linux's auto stops short of activating.
    const commands = /^auto$/i.test(command) ? ["clear", "fill"] : [command];
    for (const each of commands) kernel.fs.write(path, `${each}\n`);
  } catch (error) {
    outcome = `${error.code} (${error.errno})`;
  }
  const messages = asLinux(log().slice(logged)).map((line) => `dmesg: ${line}`);
  return {
    title: `write "${command}" > ${path}: ${outcome}`,
    lines: [...messages, ...linesOf(kernel.fs.readText(path))],
  };
}

/** Does what a section did, and gives it as plugbus has it. Undefined if it is not about PnP. */
function replay(machine, { title }) {
  const { fs } = machine.kernel;
  const [, command, target] = /^write "(.*)" > (\S+):/.exec(title) ?? [];
  const [path, linkTarget] = title.split(" -> ");
  if (target) return replayWrite(machine, command, target);
  if (title === "dmesg") return { title, lines: asLinux(machine.log()) };
  if (linkTarget) return { title: `${path} -> ${fs.realpath(path)}`, lines: [] };
  if (path.startsWith("/proc/bus/isapnp"))
    return { title, lines: registerDump(fs.readBytes(path)) };
  if (path.startsWith("/sys/")) {
    // Linux prints type F as type A.
    return { title, lines: linesOf(fs.readText(path).replaceAll("type-F", "type-A")) };
  }
  return undefined;
}

const isValueLine = (line) => /^dmesg: pnp \S+ \[/.test(line);

/** Linux also logs the values of the sets that it tried and gave up, ahead of those that it keeps. */
function withoutAbandonedValues({ title, lines }, ours) {
  const surplus = lines.filter(isValueLine).length - ours.lines.filter(isValueLine).length;
  const isChoice = /^write "(auto|fill|activate)"/.test(title);
  return { title, lines: isChoice ? lines.slice(Math.max(surplus, 0)) : lines };
}

/** The sections about PnP, as Linux had them and as plugbus has them. */
export function replayAll(machine, sections) {
  const result = { linux: [], ours: [] };
  for (const section of sections) {
    const ours = replay(machine, section);
    if (!ours) continue;
    result.ours.push(ours);
    result.linux.push(withoutAbandonedValues(section, ours));
  }
  return result;
}
