// However a file was saved, it gives the clean file's responses.
import { join } from "node:path";
import { Solver } from "slsmt";
import { describe, expect, onTestFinished, test } from "vitest";
import { commandsIn } from "../../src/cli/input.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { folderOf, slsmt } from "../support/program.js";
import { PROVED, SAMPLES } from "../support/samples.js";
import { sharedBackend } from "../support/scripts.js";

const TEXT_FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replace(/\|[^|]*\||"[^"\n]*"| /g, (part) => (part === " " ? "\t" : part)),
  "no last newline": (text) => text.trimEnd(),
};

const utf16 = (text) => Buffer.from(text, "utf16le");

const BYTE_FORMS = {
  ...Object.fromEntries(
    Object.entries(TEXT_FORMS).map(([name, save]) => [name, (text) => Buffer.from(save(text))]),
  ),
  "PowerShell's UTF-16": (text) => utf16(`\ufeff${TEXT_FORMS.CRLF(text)}`),
  "UTF-16 with no mark": utf16,
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
  "Latin-1 in comments": (text) => {
    const parts = text.split(/(;.*)/);
    return Buffer.concat(parts.map((part, at) => Buffer.from(part, at % 2 ? "latin1" : "utf8")));
  },
};

async function responsesTo(chunks) {
  const printed = [];
  const write = (channel, line) => channel === "stdout" && printed.push(line);
  const host = { backend: sharedBackend(), open() {}, write };
  await new Session({ ...DEFAULT_OPTIONS, timeout: 60_000 }, host).run(commandsIn(chunks));
  return printed;
}

describe.each(Object.entries(SAMPLES))("%s", (_, { script, verdicts }) => {
  const clean = () => responsesTo([Buffer.from(script)]);

  test("the clean file has its verdicts and its one mistake", async () => {
    const printed = await clean();
    const before = script.slice(0, script.indexOf("oops")).split("\n");
    const place = `line ${before.length} column ${before.at(-1).length + 1}`;

    expect(printed.filter((line) => /^\w+$/.test(line))).toEqual(verdicts);
    expect(printed.filter((line) => line.startsWith("(error"))).toEqual([
      expect.stringContaining(`${place}: unknown name oops`),
    ]);
  });

  test.each(Object.entries(BYTE_FORMS))("%s, whole and a byte at a time", async (_, save) => {
    const bytes = save(script);
    const expected = await clean();

    expect(bytes).not.toEqual(Buffer.from(script));
    expect(await responsesTo([bytes])).toEqual(expected);
    expect(await responsesTo([...bytes].map((byte) => Buffer.of(byte)))).toEqual(expected);
  });

  test("as files of the program", async () => {
    const forms = Object.values(BYTE_FORMS);
    const folder = folderOf(Object.fromEntries(forms.map((save, at) => [at, save(script)])));
    const { stdout, stderr } = await slsmt(forms.map((_, at) => join(folder, String(at))));

    expect(
      stderr.split("\n").filter((line) => !/^$|was refused, and sat holds/.test(line)),
    ).toEqual([]);
    expect(stdout).toBe(
      Array(forms.length)
        .fill(await clean())
        .flat()
        .join("\n"),
    );
  });

  test("as strings of the library", async () => {
    const solver = new Solver({ timeout: 60_000 });
    onTestFinished(() => solver.close());
    const expected = await clean();

    for (const save of Object.values(TEXT_FORMS)) {
      const { responses } = await solver.run(save(script)).catch((error) => error);
      expect(responses.map(({ text }) => text)).toEqual(expected);
      await solver.run("(reset)");
    }
  });
});

test("slsmt check takes a problem and a proof in each form", async () => {
  const proof = `; prouvé\n${(await responsesTo([Buffer.from(PROVED)])).join("\n")}\n`;

  for (const [name, save] of Object.entries(BYTE_FORMS)) {
    const problem = join(folderOf({ problem: save(PROVED) }), "problem");
    const { stdout } = await slsmt(["check", problem, "-"], { input: save(proof) });
    expect(stdout, name).toBe("accepted");
  }
});
