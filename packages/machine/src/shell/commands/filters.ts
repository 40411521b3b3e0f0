import { textOf } from "../bytes.js";
import { lines, numberArgument } from "../session.js";
import type { Call, Command, Commands } from "../session.js";

function inputLines({ session, input }: Call, file: string | undefined): string[] {
  const text = textOf(file === undefined ? input : session.fs.readBytes(session.path(file)));
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

function someLines(summary: string, pick: (all: string[], count: number) => string[]): Command {
  return {
    usage: "[-n] [COUNT] [PATH]",
    summary,
    takesText: true,
    run(call) {
      const { args, flags } = call;
      const hasCount = flags.has("n") || args.length === 2 || /^-|^\d+$/.test(args[0] ?? "");
      const [count = "", file] = hasCount ? args : ["10", ...args];
      const most = numberArgument(count.replace(/^-n?/, ""), 0xffff_ffff);
      call.print(lines(pick(inputLines(call, file), most)));
    },
  };
}

export const filterCommands: Commands = {
  grep: {
    usage: "[-iv] TEXT [PATH]",
    summary: "keep the lines that hold some text; -i ignores case, -v keeps the others",
    run(call) {
      const [wanted = "", file] = call.args;
      const fold = (text: string): string => (call.flags.has("i") ? text.toLowerCase() : text);
      const keep = (line: string): boolean =>
        fold(line).includes(fold(wanted)) !== call.flags.has("v");
      call.print(lines(inputLines(call, file).filter(keep)));
    },
  },
  head: someLines("keep the first lines of a file or the input", (all, count) =>
    all.slice(0, count),
  ),
  tail: someLines("keep the last lines of a file or the input", (all, count) =>
    all.slice(Math.max(0, all.length - count)),
  ),
};
