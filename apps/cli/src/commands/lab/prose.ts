import type { Span } from "../../frame/terminal.js";

const WIDTH = 80;

/** Breaks a paragraph into lines, but never inside `code`. Lines after the first begin with `indent`. */
export function wrapped(text: string, indent = ""): string {
  const lines = [""];
  for (const word of text.match(/(?:`[^`]*`|\S)+/g) ?? []) {
    const line = lines.pop() ?? "";
    if (line === "") lines.push(word);
    else if (line.length + word.length < WIDTH) lines.push(`${line} ${word}`);
    else lines.push(line, indent + word);
  }
  return lines.join("\n");
}

function reflowed(block: string): string {
  if (/^(?:\||```)/.test(block)) return block;
  if (!block.startsWith("- ")) return wrapped(block);
  return block
    .split(/\n(?=- )/)
    .map((item) => wrapped(item, "  "))
    .join("\n");
}

/** A lesson's Markdown, fitted to a terminal. */
export function prose(markdown: string): Span[] {
  const text = markdown.trim().split("\n\n").map(reflowed).join("\n\n");
  return `${text}\n`.split(/(\*\*.+?\*\*|`[^`\n]+`)/).map((part): Span => {
    if (part.startsWith("**")) return ["bold", part.slice(2, -2)];
    return /^`[^`]/.test(part) ? ["cyan", part] : part;
  });
}
