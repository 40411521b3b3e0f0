import { byteSum, hexBytes, hexDigits } from "@plugbus/pnp-format";

function rows(bytes, width, write) {
  const starts = Array.from({ length: Math.ceil(bytes.length / width) }, (_, row) => row * width);
  return starts.map((at) => write(bytes.slice(at, at + width), at)).join("\n");
}

/** As od and hexdump do it: repeats become a star, and the length comes last. */
function squeezed(bytes, address, write) {
  let previous = "";
  const text = rows(bytes, 16, (row, at) => {
    const repeats = row.join() === previous;
    previous = row.join();
    return repeats ? "*" : `${address(at)} ${write(row)}`;
  });
  return `${text.replace(/(\n\*)+/g, "\n*")}\n${address(bytes.length)}\n`;
}

const ascii = (row) => String.fromCharCode(...row).replace(/[^ -~]/g, ".");
const words = (row, write) =>
  rows(row, 2, ([low, high = 0]) => write(low + 256 * high)).replaceAll("\n", " ");
const record = (...fields) =>
  `:${hexBytes([...fields, -byteSum(fields) & 0xff], "").toUpperCase()}`;
const octal = (width) => (value) => value.toString(8).padStart(width, "0");
const dump = (name, write) => ({ name, format: "hex-dump", write });
const array = (name, write) => ({ name, format: "array", write });

/** Writers for the text that tools and forums make of an image. */
export const textForms = [
  dump("xxd", (bytes) =>
    rows(
      bytes,
      16,
      (row, at) =>
        `${hexDigits(at, 8)}: ${hexBytes(row, "").replace(/.{4}/g, "$& ").padEnd(40)} ${ascii(row)}`,
    ),
  ),
  dump("xxd -p", (bytes) => rows(bytes, 30, (row) => hexBytes(row, ""))),
  dump("hexdump -C", (bytes) =>
    squeezed(
      bytes,
      (at) => hexDigits(at, 8),
      (row) =>
        ` ${hexBytes(row)
          .replace(/^.{24}/, "$& ")
          .padEnd(48)}  |${ascii(row)}|`,
    ),
  ),
  dump("hexdump", (bytes) =>
    squeezed(
      bytes,
      (at) => hexDigits(at, 7),
      (row) => words(row, (word) => hexDigits(word, 4)),
    ),
  ),
  dump("hexdump -x", (bytes) =>
    squeezed(
      bytes,
      (at) => hexDigits(at, 7),
      (row) => words(row, (word) => `   ${hexDigits(word, 4)}`),
    ),
  ),
  dump("od", (bytes) => squeezed(bytes, octal(7), (row) => words(row, octal(6)))),
  dump("od -t x1", (bytes) => squeezed(bytes, octal(7), hexBytes)),
  dump("DOS debug", (bytes) => {
    const data = (row) =>
      hexBytes(row)
        .replace(/^(.{23}) /, "$1-")
        .padEnd(47)
        .toUpperCase();
    return `-d 100\n${rows(bytes, 16, (row, at) => `1A2B:${hexDigits(0x100 + at, 4)}  ${data(row)}   ${ascii(row)}`)}\n-q`;
  }),
  dump("a hex editor's copy, quoted in mail", (bytes) => {
    const heading = `> Offset(h) ${hexBytes(Array(16).keys())}\n`;
    return (
      heading +
      rows(
        bytes,
        16,
        (row, at) => `> ${hexDigits(at, 8)}  ${hexBytes(row).padEnd(47)}  ${ascii(row)}`,
      )
    );
  }),
  dump("plain pairs", (bytes) => rows(bytes, 16, (row) => hexBytes(row))),
  dump("numbers and commas", (bytes) => rows(bytes, 12, (row) => `0x${hexBytes(row, ", 0x")},`)),
  array(
    "C array",
    (bytes) =>
      `#include <stdint.h>\nstatic const uint8_t rom[${bytes.length}] = {\n${rows(bytes, 12, (row) => `  0x${hexBytes(row, ", 0x")}, // it's a row`)}\n};`,
  ),
  array("escaped string", (bytes) => rows(bytes, 16, (row) => `"\\x${hexBytes(row, "\\x")}"`)),
  array("assembly", (bytes) => rows(bytes, 8, (row) => `\tDB 0${hexBytes(row, "H, 0")}H ; a row`)),
  {
    name: "Intel HEX",
    format: "intel-hex",
    write: (bytes) =>
      `${rows(bytes, 16, (row, at) => record(row.length, at >> 8, at & 0xff, 0, ...row))}\n${record(0, 0, 0, 1)}`,
  },
];
