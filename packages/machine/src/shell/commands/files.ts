import { KernelError } from "@plugbus/driver-core";
import type { FileSystem } from "@plugbus/driver-core";
import { hexDump, unescape } from "../bytes.js";
import { deviceTree } from "../device-tree.js";
import { forEachPath, isFolder, joinPath, logicalPath } from "../paths.js";
import { lines, numberArgument } from "../session.js";
import type { Commands } from "../session.js";
import { contentsOf } from "../streams.js";

function longEntry(fs: FileSystem, path: string, name: string): string {
  const { kind, modeText, number } = fs.lstat(path);
  if (number) return `${modeText} ${number.major}, ${number.minor} ${name}`;
  return kind === "link" ? `${modeText} ${name} -> ${fs.readlink(path)}` : `${modeText} ${name}`;
}

function treeLines(fs: FileSystem, folder: string, depth: number): string[] {
  if (depth === 0) return [];
  return fs.list(folder).flatMap((name, index, names) => {
    const path = joinPath(folder, name);
    const { kind } = fs.lstat(path);
    const [branch, stem] = index === names.length - 1 ? ["└── ", "    "] : ["├── ", "│   "];
    const below = kind === "directory" ? treeLines(fs, path, depth - 1) : [];
    const target = kind === "link" ? ` -> ${fs.readlink(path)}` : "";
    return [branch + name + target, ...below.map((line) => stem + line)];
  });
}

export const fileCommands: Commands = {
  cat: {
    usage: "PATH...",
    summary: "print files; one that is not text is shown in hex",
    run: (call) => forEachPath(call.args, async (name) => call.print(await contentsOf(call, name))),
  },
  hexdump: {
    usage: "[PATH]",
    summary: "print a file, or the input, in hex",
    run: async (call) => call.print(hexDump(await contentsOf(call, call.args[0]))),
  },
  ls: {
    usage: "[-la1] [PATH...]",
    summary: "list a directory, a name a line; -l adds modes and link targets",
    run({ session, args, flags, print }) {
      const { fs } = session;
      const entry = (path: string, name: string): string =>
        flags.has("l") ? longEntry(fs, path, name) : name;
      return forEachPath(args.length > 0 ? args : ["."], (name) => {
        const path = session.path(name);
        const { kind } =
          flags.has("l") && !name.endsWith("/") && name !== "." ? fs.lstat(path) : fs.stat(path);
        if (kind !== "directory") {
          print(`${entry(path, name)}\n`);
          return;
        }
        if (args.length > 1) print(`${name}:\n`);
        print(lines(fs.list(path).map((child) => entry(joinPath(path, child), child))));
      });
    },
  },
  readlink: {
    usage: "[-f] PATH...",
    summary: "print where a link points; -f gives the whole real path",
    run({ session, args, flags, print }) {
      return forEachPath(args, (name) => {
        const path = session.path(name);
        print(`${flags.has("f") ? session.fs.realpath(path) : session.fs.readlink(path)}\n`);
      });
    },
  },
  tree: {
    usage: "[PATH] [DEPTH]",
    summary: "draw the device tree, or the files below a path",
    run({ session, args: [name, depth], print }) {
      if (name === undefined) {
        print(lines(deviceTree(session.machine.kernel.describeDevices())));
        return;
      }
      const levels = depth === undefined ? Infinity : numberArgument(depth, 255);
      print(lines([name, ...treeLines(session.fs, session.path(name), levels)]));
    },
  },
  cd: {
    usage: "[PATH]",
    summary: "change the directory",
    run({ session, args: [name = "/"] }) {
      const path = name === "-" ? session.previousCwd : logicalPath(session.path(name));
      if (!isFolder(session.fs, path)) {
        const [code, cause] = session.fs.exists(path)
          ? (["ENOTDIR", "not a directory"] as const)
          : (["ENOENT", "no such directory"] as const);
        throw new KernelError(code, `${path}: ${cause}`, { path });
      }
      [session.previousCwd, session.cwd] = [session.cwd, path];
    },
  },
  pwd: {
    usage: "",
    summary: "print the directory",
    run: ({ session, print }) => print(`${session.cwd}\n`),
  },
  echo: {
    usage: "[-ne] [TEXT...]",
    summary: "print text, or write it with > PATH; -n drops the newline, -e reads \\r and \\xHH",
    takesText: true,
    run({ args, flags, print }) {
      const text = args.join(" ") + (flags.has("n") ? "" : "\n");
      print(flags.has("e") ? unescape(text) : text);
    },
  },
};
