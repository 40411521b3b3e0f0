/** A Hayes-compatible modem in command mode, with no telephone line attached. */
export interface HayesState {
  readonly identity: string;
  line: string;
  echo: boolean;
  verbose: boolean;
  quiet: boolean;
}

const CARRIAGE_RETURN = 0x0d;
const BACKSPACE = 0x08;
const LINE_LIMIT = 255;
const FACTORY_SETTINGS = { echo: true, verbose: true, quiet: false } as const;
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
  for (const [, name = "", digits] of commands.matchAll(/(&?.)(\d*)(?:=\d+)?/g)) {
    if (name === "I") text += `\r\n${modem.identity}\r\n`;
    else result = runCommand(modem, name, Number(digits));
    if (result !== "OK") break;
  }
  if (modem.quiet) return text;
  return text + (modem.verbose ? `\r\n${result}\r\n` : `${RESULT_CODES[result]}\r`);
}

function runCommand(modem: HayesState, name: string, value: number): Result {
  switch (name) {
    case "A":
    case "O":
      return "NO CARRIER";
    case "D":
      return "NO DIALTONE";
    case "Z":
    case "&F":
      Object.assign(modem, FACTORY_SETTINGS);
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
      // Speaker, hook, dialling and handshake settings make no difference without a line.
      return /^([HLMPSTX]|&[CDKW])$/.test(name) ? "OK" : "ERROR";
  }
}
