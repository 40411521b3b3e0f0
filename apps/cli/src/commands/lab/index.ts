import { join } from "node:path";
import { checkLesson, formatMistake, lessons, type Lesson } from "@plugbus/lab";
import { printable } from "@plugbus/text-input";
import { Command } from "commander";
import { answerNo } from "../../frame/exit.js";
import { makeFolder, writeNewFile } from "../../frame/files.js";
import { print, type Span } from "../../frame/terminal.js";
import { withWatchOption } from "../../frame/watch-option.js";
import { loadUserCode, locate } from "../../user-code/load.js";
import { currentLesson, driverOf, findLesson, folderOf, isStarted, numberOf } from "./folders.js";
import { prose, wrapped } from "./prose.js";

const MARKS = { met: ["green", "✓"], failed: ["red", "✗"], untried: ["dim", "·"] } as const;

function heading(lesson: Lesson): string {
  return `Lesson ${numberOf(lesson)}: ${lesson.title}`;
}

function commandLine(text: string): Span {
  return ["cyan", `  ${text}\n`];
}

function shellCommand(lesson: Lesson, driver: string): string {
  const machine = join(folderOf(lesson), "machine.yaml");
  return `plugbus shell ${machine} --driver ${printable(driver)} \\\n    -c '${lesson.commands.join("; ")}'`;
}

function list(): void {
  print(["bold", "A course in writing drivers"], "\n\n");
  for (const lesson of lessons) {
    const row = `  ${numberOf(lesson)}  ${lesson.name.padEnd(16)}${lesson.title}`;
    print(row, ["dim", isStarted(lesson) ? " (started)" : ""], "\n");
  }
  const next = Math.max(0, ...lessons.filter(isStarted).map(numberOf)) + 1;
  print("\n", commandLine(`plugbus lab start ${Math.min(next, lessons.length)}`));
}

function start(word: string | undefined): void {
  const lesson = word === undefined ? lessons.find((each) => !isStarted(each)) : findLesson(word);
  if (!lesson) throw new Error("every lesson has been started; name the one to read again");
  const folder = folderOf(lesson);
  const driver = driverOf(lesson);
  makeFolder(folder);
  writeNewFile(join(folder, "README.md"), `# ${heading(lesson)}\n\n${lesson.text}`);
  writeNewFile(join(folder, "machine.yaml"), lesson.machine);
  const isNew = writeNewFile(driver, lesson.starter);

  print(["bold", heading(lesson)], "\n\n", ...prose(lesson.text), "\n");
  print(isNew ? `Edit ${driver} at each TODO.` : `Your ${driver} is as you left it.`);
  print(
    " To check it at each save:\n\n",
    commandLine(`plugbus lab check ${numberOf(lesson)} --watch`),
  );
}

async function check(word: string | undefined, file: string | undefined): Promise<void> {
  const lesson = word === undefined ? currentLesson() : findLesson(word);
  const number = numberOf(lesson);
  if (file === undefined && !isStarted(lesson)) {
    throw new Error(`there is no ${driverOf(lesson)}; plugbus lab start ${number} writes it`);
  }
  const driver = file ?? driverOf(lesson);
  const result = await checkLesson(lesson, await loadUserCode([driver]), { locate });

  print(["bold", heading(lesson)], "\n\n");
  for (const { text, status } of result.goals) print("  ", MARKS[status], ` ${text}\n`);
  if (!result.passed) {
    print(`\n${wrapped(printable(result.problem ?? ""))}\n`);
    for (const mistake of result.mistakes) {
      print("\n", ["yellow", wrapped(printable(formatMistake(mistake)), "  ")], "\n");
    }
    answerNo();
    return;
  }
  print("\n", ["green", "Solved."]);
  if (isStarted(lesson)) print(" See it at work:\n\n", commandLine(shellCommand(lesson, driver)));
  const isLast = number === lessons.length;
  print(isLast ? "\nThat was the last lesson. Now make a card of your own:\n\n" : "\nNext:\n\n");
  print(commandLine(isLast ? "plugbus init --driver my-card" : `plugbus lab start ${number + 1}`));
}

export function labCommand(): Command {
  const lessonHelp = "its number or name";
  const lab = new Command("lab")
    .description("follow a course in writing drivers")
    .argument("[lesson]", "start this lesson; without one, list them")
    .action((word: string | undefined) => (word === undefined ? list() : start(word)));
  lab.command("list").description("list the lessons").action(list);
  lab
    .command("start")
    .description("print a lesson, and write its files into a new folder")
    .argument("[lesson]", `${lessonHelp}; by default the first that is not started`)
    .action(start);
  withWatchOption(lab.command("check"))
    .description("try your driver, and explain what is still wrong")
    .argument("[lesson]", `${lessonHelp}; by default the one that you saved last`)
    .argument("[file]", "by default driver.ts in the lesson's folder")
    .action(async (word: string | undefined, file: string | undefined) => {
      await check(word, file);
      // A driver that is stuck leaves timers behind, which would keep the process alive.
      process.stdout.write("", () => process.exit());
    });
  lab
    .command("solution")
    .description("print a driver that solves a lesson")
    .argument("<lesson>", lessonHelp)
    .action((word: string) => print(findLesson(word).solution));
  return lab;
}
