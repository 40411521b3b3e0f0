import { hex, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";

const SINGLE_REGISTERS = {
  setReadPort: "read port",
  serialIsolation: "isolation",
  configControl: "control",
  wake: "wake",
  resourceData: "resource data",
  status: "status",
  cardSelectNumber: "card select number",
  logicalDevice: "logical device",
  activate: "activate",
  ioRangeCheck: "range check",
} as const;

const BYTES_24 = ["bits 23-16", "bits 15-8"];
const BYTES_32 = ["bits 31-24", "bits 23-16", "bits 15-8", "bits 7-0"];

function memoryFields(bytes: string[]): string[] {
  return [...bytes.map((b) => `base ${b}`), "control", ...bytes.map((b) => `limit ${b}`)];
}

export function registerName(register: number): string {
  for (const [key, name] of Object.entries(SINGLE_REGISTERS)) {
    if (IsaPnpRegister[key as keyof typeof SINGLE_REGISTERS] === register) return name;
  }
  const blocks: [string, readonly number[], string[]][] = [
    ["io", IsaPnpRegister.io, ["base high", "base low"]],
    ["irq", IsaPnpRegister.irq, ["line", "type"]],
    ["dma", IsaPnpRegister.dma, ["channel"]],
    ["mem24", IsaPnpRegister.memory24, memoryFields(BYTES_24)],
    ["mem32", IsaPnpRegister.memory32, memoryFields(BYTES_32)],
  ];
  for (const [kind, starts, fields] of blocks) {
    for (const [index, start] of starts.entries()) {
      const field = fields[register - start];
      if (field) return `${kind} ${index} ${field}`;
    }
  }
  return `register ${hex(register, 2)}`;
}

/** The port that a value in the `setReadPort` register stands for. */
export function readPortOf(value: number): number {
  return (value << 2) | 3;
}

/** What writing a value to a register does, in words. */
export function describeWrite(register: number, value: number): string {
  switch (register) {
    case IsaPnpRegister.setReadPort:
      return `set the read port to ${hex(readPortOf(value))}`;
    case IsaPnpRegister.configControl:
      return describeControl(value);
    case IsaPnpRegister.wake:
      return value === 0 ? "wake all unnumbered cards" : `wake card ${value}`;
    case IsaPnpRegister.cardSelectNumber:
      return `give the card number ${value}`;
    case IsaPnpRegister.logicalDevice:
      return `select logical device ${value}`;
    case IsaPnpRegister.activate:
      return value & 1 ? "activate" : "deactivate";
    case IsaPnpRegister.ioRangeCheck:
      if (!(value & IsaPnpValue.rangeCheckEnable)) return "end the range check";
      return `range check: answer ${value & IsaPnpValue.rangeCheckReads55 ? "0x55" : "0xaa"}`;
    default:
      return `set ${registerName(register)} to ${hex(value, 2)}`;
  }
}

function describeControl(value: number): string {
  const effects = [
    value & IsaPnpValue.resetDevices ? "reset all devices" : "",
    value & IsaPnpValue.resetCsn ? "clear all card numbers" : "",
    value & IsaPnpValue.waitForKey ? "wait for key" : "",
  ];
  return effects.filter(Boolean).join(", ") || "control: nothing";
}
