import { Command } from "commander";
import { checkCommand } from "./check.js";
import { buildCommand, decodeCommand } from "./convert.js";
import { diffCommand } from "./diff.js";
import { dumpCommand } from "./dump.js";
import { repairCommand } from "./repair.js";

export function romCommand(): Command {
  return new Command("rom")
    .description("dump, decode, build, check, compare and repair ISA PnP card EEPROMs")
    .addCommand(dumpCommand())
    .addCommand(decodeCommand())
    .addCommand(buildCommand())
    .addCommand(checkCommand())
    .addCommand(diffCommand())
    .addCommand(repairCommand());
}
