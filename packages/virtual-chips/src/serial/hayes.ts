/** A Hayes-compatible modem in command mode, with no telephone line attached. */
export interface HayesState {
  readonly identity: string;
  line: string;
  echo: boolean;
  verbose: boolean;
  quiet: boolean;
  /** The S-registers that have been set. */
  registers?: Record<number, number>;
}

const CARRIAGE_RETURN = 0x0d;
const BACKSPACE = 0x08;
const LINE_LIMIT = 255;
const FACTORY_SETTINGS = { echo: true, verbose: true, quiet: false } as const;
/** The S-registers that are not 0 at the factory: characters, then times. */
const FACTORY_REGISTERS: Readonly<Record<number, number>> = {
  2: 43,
  3: 13,
  4: 10,
  5: 8,
  6: 2,
  7: 50,
  8: 2,
  9: 6,
  10: 14,
  11: 95,
  12: 50,
};
/** An extended command runs to a semicolon. A basic one is a letter with an optional number. */
const COMMAND = /\+[^;]*;?|S\d+(?:\?|=\d*)?|[&%\\]?.\d*/g;
const RESULT_CODES = { OK: 0, "NO CARRIER": 3, ERROR: 4, "NO DIALTONE": 6 } as const;

type Result = keyof typeof RESULT_CODES;

export function hayesAtPowerOn(identity: string): HayesState {
  return { identity, line: "", ...FACTORY_SETTINGS };
}

/** Takes one character from the computer and returns what the modem sends back. */
export function answerHayes(modem: HayesState, character: number): Uint8Array {
  const echo = modem.echo ? [character] : [];
  return Uint8Array.from([...echo, ...new TextEncoder().encode(type(modem, character))]);
}

function type(modem: HayesState, character: number): string {
  if (character === CARRIAGE_RETURN) {
    const commands = /AT(.*)/.exec(modem.line.toUpperCase())?.[1];
    modem.line = "";
    return commands === undefined ? "" : runLine(modem, commands.replaceAll(" ", ""));
  }
  if (character === BACKSPACE) modem.line = modem.line.slice(0, -1);
  else if (character >= 0x20 && modem.line.length < LINE_LIMIT) {
    modem.line += String.fromCharCode(character);
  }
  return "";
}

function runLine(modem: HayesState, commands: string): string {
  let text = "";
  let result: Result = "OK";
  for (const [command] of commands.matchAll(COMMAND)) {
    const answer = query(modem, command.replace(/;$/, ""));
    if (answer === undefined) result = runCommand(modem, command);
    else if (answer !== "") text += `\r\n${answer}\r\n`;
    if (result !== "OK") break;
  }
  if (modem.quiet) return text;
  return text + (modem.verbose ? `\r\n${result}\r\n` : `${RESULT_CODES[result]}\r`);
}

/** The commands that can answer with a line of text. Returns undefined for any other. */
function query(modem: HayesState, command: string): string | undefined {
  if (/^(I\d*|\+GM[IMR])$/.test(command)) return modem.identity;
  // It is a data modem, which is fax class 0.
  if (/^\+FCLASS=?\?$/.test(command)) return "0";
  if (command === "+FCLASS=0") return "";
  const [, digits, operation, value = ""] = /^S(\d+)([?=]?)(\d*)$/.exec(command) ?? [];
  const number = Number(digits);
  if (!(number <= 0xff) || Number(value) > 0xff) return undefined;
  if (operation === "=") (modem.registers ??= {})[number] = Number(value);
  if (operation !== "?") return "";
  return String(modem.registers?.[number] ?? FACTORY_REGISTERS[number] ?? 0).padStart(3, "0");
}

function runCommand(modem: HayesState, command: string): Result {
  const name = command.replace(/\d+$/, "");
  const value = Number(command.slice(name.length));
  switch (name) {
    case "A":
    case "O":
      return "NO CARRIER";
    case "D":
      return "NO DIALTONE";
    case "Z":
    case "&F":
      Object.assign(modem, FACTORY_SETTINGS, { registers: {} });
      return "OK";
    case "E":
      modem.echo = value !== 0;
      return "OK";
    case "Q":
      modem.quiet = value !== 0;
      return "OK";
    case "V":
      modem.verbose = value !== 0;
      return "OK";
    default:
      // The settings for speaker, dialling, handshake and so on make no difference without a line.
      return /^([BCHLMNPTWXY]|&[A-DG-SV-Y]|%[CE]|\\[ABGKNQV])$/.test(name) ? "OK" : "ERROR";
  }
}
