import { boards, nearModels, searchKey, searchModels } from "@plugbus/catalogue";
import type { CardModel } from "@plugbus/catalogue";
import { Command } from "commander";
import { encodingOption, type EncodingFlag } from "../../frame/encoding.js";
import { answerNo } from "../../frame/exit.js";
import { readInput } from "../../frame/files.js";
import { print, printError, printJson } from "../../frame/terminal.js";
import { boardText, listText, modelText } from "./text.js";

interface CardsFlags extends EncodingFlag {
  readonly json?: boolean;
  readonly boards?: boolean;
  readonly models?: string;
}

async function ownModels({ models: file, encoding }: CardsFlags): Promise<CardModel[]> {
  if (file === undefined) return [];
  const { readModels } = await import("@plugbus/machine-description");
  return readModels(readInput(file), { file, encoding });
}

async function cards(words: readonly string[], flags: CardsFlags, command: Command): Promise<void> {
  if (flags.boards) {
    if (words.length > 0) command.error("error: --boards takes no words");
    if (flags.json) printJson({ boards: boards() });
    else print(boards().map(boardText).join("\n"));
    return;
  }
  const own = await ownModels(flags);
  const query = words.join(" ");
  const found = searchModels(query, own);
  const [first, ...others] = found;
  if (flags.json) printJson({ cards: found });
  if (!first) {
    const near = nearModels(query, own).map(({ name }) => name);
    const hint = near.length > 0 ? `; the nearest are ${near.join(", ")}` : "";
    printError(["red", "plugbus: "], `no card matches ${JSON.stringify(query)}${hint}\n`);
    answerNo();
  } else if (!flags.json) {
    const isMeant = others.length === 0 || searchKey(first.name) === searchKey(query);
    print(isMeant ? modelText(first, others) : listText(found));
  }
}

export function cardsCommand(): Command {
  return new Command("cards")
    .description("list, search and show the cards that a description can name")
    .argument("[word...]", "a card's name, or words from its title, its kind or its PnP ids")
    .option("--models <file>", "include a file of your own models")
    .option("--boards", "list the boards and their devices")
    .option("--json", "print the entries as JSON")
    .addOption(encodingOption())
    .action(cards);
}
