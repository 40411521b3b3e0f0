// TypeScript's language service over the user's files and the packages' declarations.
import { compileFiles } from "@plugbus/lab";
import ts from "typescript";
import declarations from "virtual:declarations";
import type { EditorProblem } from "../../widgets/code-editor.js";
import type { CompiledCode } from "../sandbox/jobs.js";

/** The user's files by name. Every request carries them all, so the two sides cannot drift apart. */
export type Sources = Readonly<Record<string, string>>;

export interface Cursor {
  readonly sources: Sources;
  readonly file: string;
  readonly position: number;
}

export interface Explanation {
  readonly signature: string;
  readonly documentation: string;
}

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts", "lib.webworker.d.ts"],
  types: [],
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowJs: true,
  allowImportingTsExtensions: true,
};

let userFiles = new Map<string, string>();
const textOf = (path: string): string | undefined => userFiles.get(path) ?? declarations[path];

const service = ts.createLanguageService({
  getCompilationSettings: () => options,
  getCurrentDirectory: () => "/",
  getDefaultLibFileName: () => "/lib.es2023.d.ts",
  getScriptFileNames: () => [...userFiles.keys()],
  getScriptVersion: (path) => userFiles.get(path) ?? "",
  getScriptSnapshot(path) {
    const text = textOf(path);
    return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
  },
  fileExists: (path) => textOf(path) !== undefined,
  readFile: textOf,
});

function update(sources: Sources): void {
  userFiles = new Map(Object.entries(sources).map(([name, text]) => [`/${name}`, text]));
}

function problemsIn(file: string): EditorProblem[] {
  const syntax = service.getSyntacticDiagnostics(`/${file}`);
  const found = syntax.length > 0 ? syntax : service.getSemanticDiagnostics(`/${file}`);
  return found.map(({ file: source, start = 0, length, messageText }) => {
    const { line = 0, character = 0 } = source?.getLineAndCharacterOfPosition(start) ?? {};
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    return { file, line: line + 1, column: character + 1, length, message };
  });
}

function explanationOf(
  info: Pick<ts.QuickInfo, "displayParts" | "documentation"> | undefined,
): Explanation | undefined {
  return (
    info && {
      signature: ts.displayPartsToString(info.displayParts),
      documentation: ts.displayPartsToString(info.documentation),
    }
  );
}

const EXPORTS_A_PART = /\bexports(?:\.|, ")(?:default|chips)\b/;
const stemOf = (path: string): string => path.replace(/^\.\/|\.m?[jt]s$/g, "");

export const languageJobs = {
  compile(sources: Sources): CompiledCode {
    const imported = Object.values(sources).flatMap((text) =>
      ts.preProcessFile(text).importedFiles.map(({ fileName }) => stemOf(fileName)),
    );
    const files = compileFiles(ts, sources);
    const names = Object.keys(files);
    const roots = names.filter((name) => !imported.includes(stemOf(name)));
    // A file that is new or no longer imported is left alone, unless it is all that there is.
    const entries = roots.filter((name) => EXPORTS_A_PART.test(files[name]?.code ?? ""));
    return { files, entries: entries.length > 0 ? entries : [...roots, ...names].slice(0, 1) };
  },
  diagnose(sources: Sources): EditorProblem[] {
    update(sources);
    return Object.keys(sources)
      .filter((file) => /\.m?[jt]s$/.test(file))
      .flatMap(problemsIn);
  },
  complete({ sources, file, position }: Cursor): { name: string; kind: string; rank: number }[] {
    update(sources);
    const entries = service.getCompletionsAtPosition(`/${file}`, position, {})?.entries ?? [];
    return entries
      .filter(({ name }) => /^[\w$]+$/.test(name))
      .map(({ name, kind, sortText }) => ({ name, kind, rank: parseInt(sortText, 10) || 0 }));
  },
  explainCompletion(cursor: Cursor & { name: string }): Explanation | undefined {
    const { sources, file, position, name } = cursor;
    update(sources);
    return explanationOf(
      service.getCompletionEntryDetails(`/${file}`, position, name, {}, undefined, {}, undefined),
    );
  },
  explain({ sources, file, position }: Cursor): Explanation | undefined {
    update(sources);
    return explanationOf(service.getQuickInfoAtPosition(`/${file}`, position));
  },
};

export type LanguageJobs = typeof languageJobs;
