import { InputError } from "@plugbus/text-input";
import type TypeScript from "typescript";

/** The `typescript` package. It is large, so the caller decides when and where to load it. */
export type Compiler = typeof TypeScript;

export interface Transpiled {
  readonly code: string;
  /** A version 3 source map, as JSON. */
  readonly sourceMap: string;
}

/**
 * Turns one TypeScript file into JavaScript that Node 20 can run, without checking its types.
 * A syntax error is thrown as an `InputError` with its line.
 */
export function transpile(
  compiler: Compiler,
  source: string,
  file: string,
  format: "module" | "commonjs" = "module",
): Transpiled {
  const { ModuleDetectionKind, ModuleKind, ScriptTarget } = compiler;
  const output = compiler.transpileModule(source, {
    // The compiler would choose the format by the extension of the real name.
    fileName: "source.ts",
    reportDiagnostics: true,
    compilerOptions: {
      target: ScriptTarget.ES2022,
      module: format === "module" ? ModuleKind.ESNext : ModuleKind.CommonJS,
      moduleDetection: ModuleDetectionKind.Force,
      esModuleInterop: true,
      sourceMap: true,
    },
  });
  // Later complaints are mostly consequences of the first.
  const [problem] = output.diagnostics ?? [];
  if (problem) {
    const position = problem.file?.getLineAndCharacterOfPosition(problem.start ?? 0);
    const message = `SyntaxError: ${compiler.flattenDiagnosticMessageText(problem.messageText, " ")}`;
    throw new InputError({ file, line: position && position.line + 1, message });
  }
  const map = JSON.parse(output.sourceMapText ?? "{}") as object;
  return {
    code: output.outputText.replace(/\/\/# sourceMappingURL=source\.js\.map\s*$/, ""),
    sourceMap: JSON.stringify({ ...map, file, sources: [file] }),
  };
}
