// A tag holds a name as Windows-1252 text, one character a byte. These convert to and from the
// code page that the card's maker meant.
import type { Tag } from "@plugbus/pnp-format";
import { recode } from "@plugbus/text-input";
import type { CodePage, Reading } from "@plugbus/text-input";
import { encodable } from "./yaml/field-schemas.js";

export function nameTag(name: string, codePage: CodePage = "windows-1252"): Reading<Tag> {
  const text = recode(name, codePage, "windows-1252");
  if (text !== undefined) return encodable({ type: "name", text });
  const stranger = Array.from(name).find((one) => recode(one, codePage, codePage) === undefined);
  return {
    problem: `the card's names are in ${codePage}, which has no "${stranger ?? ""}"; choose another encoding`,
  };
}

export function nameInCodePage(text: string, codePage: CodePage): string {
  return recode(text, "windows-1252", codePage) ?? text;
}
