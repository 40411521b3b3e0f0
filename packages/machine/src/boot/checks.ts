import { acpiProtocol } from "@plugbus/acpi-protocol";
import { Kernel, toKernelError } from "@plugbus/driver-core";
import type { KernelCommandLine, Module } from "@plugbus/driver-core";
import { eisaBusModule } from "@plugbus/eisa-bus";
import { isaPnpProtocol } from "@plugbus/isapnp-protocol";
import type { DescriptionChecks } from "@plugbus/machine-description";
import { pnpCore } from "@plugbus/pnp-core";
import { pnpBiosProtocol } from "@plugbus/pnpbios-protocol";
import { quoted, suggestion } from "@plugbus/text-input";
import { builtInModels, type ChipModel } from "@plugbus/virtual-chips";
import { chipProblem } from "@plugbus/virtual-pc";
import { eisaRoots, samplesNotReplacedBy } from "./modules.js";

function parameterProblem(commandLine: KernelCommandLine, module: Module): string | undefined {
  for (const [name, type] of Object.entries(module.parameters ?? {})) {
    for (const word of [`${module.name}.${name}`, ...(type.bare ? [name] : [])]) {
      const text = commandLine.get(word);
      try {
        if (text !== undefined) type.parse(text);
      } catch (error) {
        return `${word}=${text ?? ""}: ${toKernelError(error).message}`;
      }
    }
  }
  return undefined;
}

export function driverProblem(name: string, own: readonly Module[]): string | undefined {
  const names = [...own, ...samplesNotReplacedBy(own)].map((module) => module.name);
  return names.includes(name)
    ? undefined
    : `there is no driver ${quoted(name)}; ${suggestion(name, names)}`;
}

/**
 * For `readDescription`: reports an unknown chip or driver, or a bad parameter value, at its line.
 * `modules` and `chips` are those of your own that the machine will boot with.
 */
export function descriptionChecks(
  modules: readonly Module[] = [],
  chips: readonly ChipModel[] = [],
): DescriptionChecks {
  const buses = [
    eisaBusModule,
    eisaRoots({}),
    pnpCore,
    acpiProtocol(undefined),
    pnpBiosProtocol,
    isaPnpProtocol,
  ];
  return {
    chip: (choice) => chipProblem(choice, chips),
    chipWindows: ({ name }) =>
      [...chips, ...builtInModels()].find((model) => model.name === name.toLowerCase())?.windows,
    driver: (name) => driverProblem(name, modules),
    cmdline(text) {
      try {
        const { commandLine } = new Kernel({ commandLine: text });
        const all = [...buses, ...modules, ...samplesNotReplacedBy(modules)];
        return all.map((module) => parameterProblem(commandLine, module)).find(Boolean);
      } catch (error) {
        return toKernelError(error).message;
      }
    },
  };
}
