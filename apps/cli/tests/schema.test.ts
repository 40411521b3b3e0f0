import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { imageToYaml, loadImage } from "@plugbus/card-image";
import { corpusPath, hasCorpus } from "@plugbus/test-corpus";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { plugbus } from "./run-plugbus.js";

const printed = plugbus(["schema"]).stdout;
const schema = JSON.parse(printed);
const ajv = new Ajv({ strict: true, allowUnionTypes: true });
const validate = ajv.compile(schema);
const complaintsAbout = (description) => (validate(description) ? [] : validate.errors);

const examples = join(import.meta.dirname, "../examples");
const mappings = [schema, ...Object.values(schema.definitions)];
const keys = mappings.flatMap(({ properties }) => Object.entries(properties));

test("it is a valid draft 7 schema, small enough to keep beside a description", () => {
  expect(schema.$schema).toContain("draft-07");
  expect(ajv.validateSchema(schema)).toBe(true);
  expect(printed.length).toBeLessThan(150_000);
});

const exampleFiles = readdirSync(examples, { recursive: true }).filter((name) =>
  name.endsWith(".yaml"),
);

test.each(exampleFiles)("it accepts the example %s", (name) => {
  expect(complaintsAbout(parse(readFileSync(join(examples, name), "utf8")))).toEqual([]);
});

test("it accepts a lone item for a list, a key with no value and each form of number", () => {
  const written = "version: 1\ncmdline:\nisa: { io: [0x220, 330h, 544], plugged: no }";
  expect(complaintsAbout(parse(written))).toEqual([]);
});

test.each([
  ["isapmp: []", "isapmp"],
  ["reserved: { iqr: 5 }", "iqr"],
  ["isapnp: [card: { id: A, devices: [{ id: B, resources: [io: { mni: 0 }] }] }]", "mni"],
])("it rejects the misspelt key in %j", (body, additionalProperty) => {
  expect(complaintsAbout(parse(`version: 1\n${body}`))).toContainEqual(
    expect.objectContaining({ params: { additionalProperty } }),
  );
});

test("it asks for the version", () => {
  expect(complaintsAbout({})).toMatchObject([{ params: { missingProperty: "version" } }]);
});

test("every key has help", () => {
  expect(keys.length).toBeGreaterThan(100);
  expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
});

test("it offers the words that a key takes, and true and false for flags only", () => {
  const formsOf = (name) => keys.find(([key]) => key === name)[1].anyOf;
  expect(formsOf("priority")[0]).toEqual({
    type: ["string", "number"],
    examples: ["preferred", "acceptable", "functional"],
  });
  expect(formsOf("plugged")[0].type).toContain("boolean");
});

describe.skipIf(!hasCorpus)("real images", () => {
  test("it accepts each decoded card inline", () => {
    const files = readdirSync(corpusPath("roms")).filter((file) => file.endsWith(".bin"));
    const isapnp = files.map((file) => {
      const image = loadImage(readFileSync(corpusPath("roms", file)), { file });
      return { card: parse(imageToYaml(image)) };
    });
    expect(isapnp).toHaveLength(46);
    expect(complaintsAbout({ version: 1, isapnp })).toEqual([]);
  });
});
