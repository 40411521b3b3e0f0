import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };

/** Loaded on demand, so that a command starts without the code of the others. */
const commands: Readonly<Record<string, () => Promise<Command>>> = {
  boot: async () => (await import("./commands/boot.js")).bootCommand(),
  shell: async () => (await import("./commands/shell.js")).shellCommand(),
  plan: async () => (await import("./commands/plan.js")).planCommand(),
  cards: async () => (await import("./commands/cards/index.js")).cardsCommand(),
  init: async () => (await import("./commands/init.js")).initCommand(),
  lab: async () => (await import("./commands/lab/index.js")).labCommand(),
  test: async () => (await import("./commands/test.js")).testCommand(),
  schema: async () => (await import("./commands/init.js")).schemaCommand(),
  lspnp: async () => (await import("./commands/lspnp.js")).lspnpCommand(),
  rom: async () => (await import("./commands/rom/index.js")).romCommand(),
  pnpdump: async () => (await import("./commands/isapnptools/pnpdump.js")).pnpdumpCommand(),
  isapnp: async () => (await import("./commands/isapnptools/isapnp.js")).isapnpCommand(),
  bridge: async () => (await import("./commands/bridge.js")).bridgeCommand(),
};

/** Makes usage errors throw, so that they end with our exit status. */
function inheritSettings(command: Command): void {
  command.exitOverride();
  command.commands.forEach(inheritSettings);
}

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = new Command("plugbus")
    .description("Boot, plan and inspect virtual PCs with ISA, Plug and Play and EISA cards.")
    .version(manifest.version)
    .enablePositionalOptions();
  const available = Object.entries(commands);
  const named = available.filter(([name]) => name === args[0]);
  for (const [, load] of named.length > 0 ? named : available) program.addCommand(await load());
  inheritSettings(program);
  await program.parseAsync(args, { from: "user" });
}
