import { errorCode } from "@plugbus/driver-core";
import { descriptionChecks, formatPlan, planMachine } from "@plugbus/machine";
import type { Plan, PlanOptions } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { InputError, printable } from "@plugbus/text-input";
import { Command, InvalidArgumentError, Option } from "commander";
import { loadDescription } from "../frame/description.js";
import { encodingOption } from "../frame/encoding.js";
import type { EncodingFlag } from "../frame/encoding.js";
import { answerNo } from "../frame/exit.js";
import { nvramFile } from "../frame/nvram.js";
import { print, printError, printJson } from "../frame/terminal.js";
import type { Span, Style } from "../frame/terminal.js";
import { driverOption, loadDrivers, type DriverFlag } from "../user-code/flags.js";

interface PlanFlags extends DriverFlag, EncodingFlag, PlanOptions {
  readonly json?: boolean;
}

const lineStyles: readonly (readonly [RegExp, Style])[] = [
  [/^(DEVICE +ID |\w+ +HELD BY$)/, "bold"],
  [/^(Left out: |Conflicts$|Faults$|Damaged cards$)|LEFT OUT|CONFLICT|DAMAGED/, "red"],
  [/^(To do| {2}Try): /, "yellow"],
];

function styled(line: string): Span[] {
  const style = lineStyles.find(([pattern]) => pattern.test(line))?.[1];
  return [style ? [style, line] : line, "\n"];
}

function printPlan(plan: Plan, heading: string | undefined): void {
  if (heading !== undefined) print(["bold", printable(heading)], "\n\n");
  print(...formatPlan(plan).trimEnd().split("\n").flatMap(styled));
}

function parseBudget(text: string): number {
  const budget = Number(text);
  if (text.trim() !== "" && Number.isSafeInteger(budget) && budget >= 0) return budget;
  throw new InvalidArgumentError("Expected a number of steps, such as 5e9.");
}

function planFile(file: string, description: MachineDescription, options: PlanOptions): Plan {
  try {
    return planMachine(description, options);
  } catch (error) {
    if (errorCode(error) !== "EINVAL") throw error;
    throw new InputError({ file, message: (error as Error).message });
  }
}

async function plan(files: readonly string[], flags: PlanFlags): Promise<void> {
  const { encoding, json } = flags;
  const { modules, chips } = await loadDrivers(flags);
  // All are read first, so that the n-th line of JSON is always for the n-th machine.
  const checks = descriptionChecks(modules, chips);
  const machines = files.map((file) => ({ ...loadDescription(file, { encoding, checks }), file }));
  machines.forEach((machine, index) => {
    const { description, file } = machine;
    const result = planFile(file, description, { ...flags, nvram: nvramFile(machine) });
    if (json) {
      printJson(result);
    } else {
      if (index > 0) print("\n");
      printPlan(result, machines.length > 1 ? file : description.name);
    }
    for (const warning of result.warnings) {
      // Those of the reader name the file already.
      const text = description.warnings?.includes(warning) ? warning : `${file}: ${warning}`;
      printError(["yellow", "plugbus: warning: "], `${printable(text)}\n`);
    }
    if (!result.complete) answerNo();
  });
}

export function planCommand(): Command {
  const allocator = new Option("--allocator <name>", "first-fit shows what Linux would do");
  return new Command("plan")
    .description("find the best conflict-free settings, or say why there are none")
    .argument("<machine...>", "description files, or names of examples")
    .option("--json", "print one line of JSON for each machine")
    .option("--no-quirks", "take the cards' options as they are, without Linux's corrections")
    .addOption(allocator.choices(["solver", "first-fit"]))
    .option("--budget <steps>", "how much work the solver may do", parseBudget)
    .addOption(driverOption())
    .addOption(encodingOption())
    .action(plan);
}
