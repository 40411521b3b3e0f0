import { KernelError } from "@plugbus/driver-core";
import { formatTable } from "../../table.js";
import { openFat } from "../fat.js";
import type { Commands } from "../session.js";
import { openSource } from "../streams.js";

export const fatCommands: Commands = {
  mdir: {
    usage: "DISK [FOLDER]",
    summary: "list the files of a DOS disk",
    async run(call) {
      const [name = "", path = ""] = call.args;
      await using disk = await openSource(call, name);
      const volume = await openFat(disk, name);
      const found = await volume.find(path);
      const entries = found.isFolder ? await volume.list(found) : [found];
      const rows = entries.map(({ name, isFolder, size }) => [
        name,
        isFolder ? "<DIR>" : `${size}`,
      ]);
      call.print(formatTable([["NAME", "SIZE"], ...rows]));
    },
  },
  mtype: {
    usage: "DISK FILE",
    summary: "print a file of a DOS disk",
    async run(call) {
      const [name = "", path = ""] = call.args;
      await using disk = await openSource(call, name);
      const volume = await openFat(disk, name);
      const file = await volume.find(path);
      if (file.isFolder) throw new KernelError("EISDIR", `${path} is a folder`);
      call.print(await volume.read(file));
    },
  },
};
