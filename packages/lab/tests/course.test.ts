import { bootMachine, createShell } from "@plugbus/machine";
import { readDescription } from "@plugbus/machine-description";
import { describe, expect, test } from "vitest";
import { checkLesson, formatMistake, lessons } from "../src/index.js";
import { load } from "./run.js";

/**
 * For each lesson: why its starter fails, what its commands print once it is solved, and typical
 * wrong answers, each as an edit of the solution with the reason that the checker must give.
 */
const expected = {
  "misc-device": {
    starter: /The read gave nothing and not "hello, world\\n"/,
    output: /^hello, world\nhello, Ada\n$/,
    wrong: [
      [/(let who = "world";)(.*)(let hasGreeted = false;)/s, "$1$3$2", /declare it inside open/],
      ["hasGreeted = true;", "", /second read gave "hello, world\\n"/],
      ["text.trim()", "text", /came with a newline/],
    ],
  },
  ports: {
    starter: /no card, and it made \/dev\/panel all the same/,
    output: /0300-0307 : panel\n.*5\n.*0x81/s,
    wrong: [
      ["ports.write8(DIRECTION, 0x02);", "", /lamps have no power/],
      ["ports.read8(BUTTONS)", "ports.read8(base + BUTTONS)", /driver\.ts:\d+ with EFAULT/],
      [
        "ports.read8(IDENTITY)",
        "ports.read(IDENTITY)",
        /callbacks failed.*driver\.ts:\d+: TypeError/s,
      ],
      ["requestPorts(base", "requestPorts(0x300", /all the same/],
    ],
  },
  interrupts: {
    starter: /has not been told to interrupt/,
    output: /^1\n3\n.* 5: +2 .*panel/s,
    wrong: [
      ["ports.write8(ACKNOWLEDGE, 1);", "", /write 1 to ACKNOWLEDGE.*hint: .*never acknowledged/s],
      ["requestIrq(irq", "requestIrq(7", /Request the IRQ.*hint: .*IRQ 5, which has no handler/s],
      ["readers.wake();", "", /Call readers\.wake/],
      [
        "readers.wait(call, () => lines.shift())",
        'lines.shift() ?? ""',
        /returned nothing at once/,
      ],
      ["lines.shift()", "lines.pop()", /oldest one/],
      [/device\.onRelease.*/, "", /can still interrupt/],
    ],
  },
  "bottom-half": {
    starter: /gave 5 lines/,
    output: /^1\n$/,
    wrong: [
      ["await device.sleep(SETTLING_TIME);", "", /gave 5 lines/],
      [/if \(buttons === reported\) return;/, "", /gave 2 lines.*differs/s],
      ["await device.sleep(SETTLING_TIME);", "device.clock.delay(SETTLING_TIME);", /busy/],
      ["work.queue(debounce);", "device.clock.delay(SETTLING_TIME); work.queue(debounce);", /busy/],
      [", { timeout: READ_TIMEOUT }", "", /waited for ever/],
      ["{ timeout: READ_TIMEOUT }", "{ timeout: 1000 }", /microseconds/],
    ],
  },
  "plug-and-play": {
    starter: /No driver took the device/,
    output: /PLB0101\n.*io 0x280-0x287\nirq 5\n.*4\n$/s,
    wrong: [
      ["PLB0101", "PLB0100", /id of the card/],
      ["device.ports(0)", "device.requestPorts(0x280, 8)", /another place/],
      ["device.irq(0, ", "device.requestIrq(5, ", /another place/],
    ],
  },
  "deferred-probe": {
    starter: /provide/,
    output: /0x01.*waiting for lamp port\nlamp\n$/s,
    wrong: [
      ["device.require(lampPort)", "device.kernel.find(lampPort) ?? device.defer()", /still there/],
      ["device.require(lampPort)", "device.kernel.get(lampPort)", /gave up/],
    ],
  },
  dma: {
    starter: /played nothing/,
    output: /^ 1: .*beep/m,
    wrong: [
      ['"to-device"', '"from-device"', /hint: .*DMA channel 1/s],
      ["buffer.write(0, samples);", "", /not the tone/],
      [/await finished\.wait.*/, "", /returned after/],
      [/inUse\.run\(call, (.*)\);/, "($1)();", /two programs/],
      ["ports.read8(ACKNOWLEDGE);", "", /hint: .*never acknowledged/s],
    ],
  },
  "unplug-suspend": {
    starter: /Pulling the card never finished/,
    output: /0x05.*\[read 3\] ENODEV/s,
    wrong: [
      [/panel\.stop\(\);/, "", /still/],
      ["ports.write8(LAMPS, pattern);", "", /lamps show 0/],
      [/panel\.start\(\);/, "", /no power/],
    ],
  },
};

async function check(lesson, source) {
  const { program, locate } = await load({ "driver.ts": source });
  const result = await checkLesson(lesson, program, { locate });
  return { ...result, report: [result.problem, ...result.mistakes.map(formatMistake)].join("\n") };
}

describe.each(lessons)("$name", (lesson) => {
  const { starter, output, wrong } = expected[lesson.name];

  test("the solution meets every goal", async () => {
    const { passed, report, goals } = await check(lesson, lesson.solution);
    expect([passed, report]).toEqual([true, ""]);
    expect(new Set(goals.map(({ status }) => status))).toEqual(new Set(["met"]));
  });

  test("the starter fails for the stated reason", async () => {
    expect(await check(lesson, lesson.starter)).toMatchObject({
      passed: false,
      problem: expect.stringMatching(starter),
      mistakes: [],
    });
  });

  test.each(wrong)("changing %s to '%s' fails for the stated reason", async (from, to, reason) => {
    const { passed, report } = await check(lesson, lesson.solution.replace(from, to));
    expect([passed, report]).toEqual([false, expect.stringMatching(reason)]);
  });

  test("its commands show the solution at work", async () => {
    const { program } = await load({ "driver.ts": lesson.solution });
    const files = { read: () => new Uint8Array(), writer: () => () => undefined };
    await using machine = await bootMachine(readDescription(lesson.machine), { ...program, files });
    let printed = "";
    const write = (text) => (printed += text);
    await using shell = createShell(machine, { write, error: (line) => write(`${line}\n`) });
    for (const command of lesson.commands) await shell.run(command);
    expect(printed).toMatch(output);
  });
});

describe("the checker", () => {
  const [lesson] = lessons;
  const withProbe = (code) =>
    lesson.solution.replace("probe(device) {", `async probe(device) {${code}`);

  test("ends at the first goal that fails", async () => {
    const { goals } = await check(lesson, lesson.solution.replace("hasGreeted = true;", ""));
    expect(goals.map(({ status }) => status)).toEqual(["met", "failed", "untried", "untried"]);
  });

  test("does not wait for a probe that never ends", async () => {
    const { problem } = await check(lesson, withProbe("await new Promise(() => {});"));
    expect(problem).toMatch(/The boot never finished/);
  });
});
