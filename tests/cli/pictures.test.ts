import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";

const LISTS = `
  (declare-sort Loc 0)
  (declare-datatypes ((Node 0)) (((node (next Loc) (key Int)))))
  (declare-heap (Loc Node))
  (define-fun null () Loc (as nil Loc))
  (define-fun-rec ls ((from Loc) (to Loc)) Bool
    (ite (= from to) sep.emp
         (exists ((u Loc) (k Int)) (sep (pto from (node u k)) (ls u to)))))
  (declare-const a Loc) (declare-const b Loc) (declare-const c Loc) (declare-const d Loc)`;

async function draw(input, name = "picture.svg", flags = []) {
  const path = join(folderOf({}), name);
  const result = await slsmt(["--timeout", "20", "--draw", path, ...flags], { input });
  return { ...result, picture: existsSync(path) ? readFileSync(path, "utf8") : undefined };
}

function decode(xml) {
  const named = { lt: "<", gt: ">", amp: "&", quot: '"' };
  return xml.replace(/&#(\d+);|&(\w+);/g, (_, code, name) => {
    return code ? String.fromCodePoint(code) : named[name];
  });
}

function textsOf(svg) {
  return [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) => decode(text));
}

/** The arrows of an SVG picture, each between the first lines of its two nodes. */
function arrowsOf(svg) {
  const groups = [...svg.matchAll(/class="(node|edge)">\s*<title>(.*?)<\/title>(.*?)<\/g>/gs)];
  const labels = new Map(groups.map(([, , title, body]) => [title, textsOf(body)[0]]));

  return groups
    .filter(([, kind]) => kind === "edge")
    .map(([, , title]) => decode(title).split("->"))
    .map((ends) => ends.map((end) => labels.get(end.split(":")[0])).join(" > "))
    .sort();
}

// After a change, `npx vitest run tests/cli/pictures -u` draws it again.
test("the README's picture is current", async () => {
  const { picture } = await draw(readFileSync("examples/overlaid-counter-model.smt2"));
  await expect(picture).toMatchFileSnapshot("../../docs/overlaid-counter-model.svg");
});

test("the caption gives the meaning of an abstract predicate", async () => {
  const script = `${LISTS} (declare-pred owns (Loc))
    (assert (and (distinct a b) (sep (pto a (node b 7)) (and (owns b) (pto b (node null 8))))))
    (check-sat)`;
  const { stdout, picture } = await draw(script);

  expect(stdout).toBe("sat");
  expect(arrowsOf(picture)).toContain("a > b");
  expect(textsOf(picture)).toContainEqual(expect.stringMatching(/^owns\(a1\) = (?!false)./));
});

test.each([[[]], [["--sl-comp"]]])("a heap is drawn even after a pop, with %j", async (flags) => {
  const script = `${LISTS} (push)
    (assert (and (distinct a b c null) (= d null) (sep (pto a (node b 7)) (pto b (node c (- 2))))))
    (check-sat) (pop)`;
  const { stdout, exitCode, picture } = await draw(script, "heap.svg", flags);

  expect([stdout, exitCode]).toEqual(["sat", 0]);
  expect(arrowsOf(picture)).toEqual(["a > b", "b > c"]);
  expect(textsOf(picture)).toEqual(
    expect.arrayContaining(["key = 7", "key = -2", "dangling", "d = nil"]),
  );
});

test("integers are locations, and each layer has its colour in DOT", async () => {
  const script = `(declare-heap (Int Int) (Int Bool)) (declare-const x Int)
    (assert (and (= x 4) (wsep (pto x 5) (pto x true) (pto 5 5)))) (check-sat)`;
  const { picture } = await draw(script, "heap.dot");

  expect(picture).toMatch(/^digraph /);
  expect(picture.match(/ -> /g)).toHaveLength(1);
  expect(picture).toContain("value = 5 (itself)");
  expect(new Set(picture.match(/bgcolor="#\w+"/g)).size).toBe(2);
});

test.each(["--certify=false", "--certify"])(
  "a valid list entailment is drawn as its homomorphism with %s",
  async (flag) => {
    const script = `${LISTS}
    (assert (sep (ls a b) (pto b (node null 1)) (ls c d)))
    (assert (not (sep (ls a null) (ls c d)))) (check-sat)`;
    const { picture } = await draw(script, "picture.svg", [flag]);

    expect(arrowsOf(picture)).toEqual([
      "b ↦ node(nil, 1) > ls(a, nil)",
      "ls(a, b) > ls(a, nil)",
      "ls(c, d) > ls(c, d)",
    ]);
  },
);

test("the counter-model of check-entail is drawn", async () => {
  const { stdout, picture } = await draw(`${LISTS}
    (check-entail (and (distinct a b null) (pto a (node b 1))) (ls a null))`);

  expect([stdout, arrowsOf(picture)]).toEqual(["invalid", ["a > b"]]);
});

test("names and strings stay text", async () => {
  const name = '</td><b>"x" &amp; &#65; ]]> {a;b}';
  const { picture } = await draw(`(declare-sort Loc 0) (declare-heap (Loc String))
    (declare-const |${name}| Loc) (declare-const |two\nlines| Loc)
    (assert (sep (pto |${name}| "<script>\\N") (pto |two\nlines| ""))) (check-sat)`);

  expect(picture).not.toContain("<script");
  expect(textsOf(picture)).toEqual(
    expect.arrayContaining([name, "two\ufffdlines", 'value = "<script>\\u{5c}N"']),
  );
});

const cells = Array.from({ length: 301 }, (_, index) => `(pto ${index + 1} true)`).join(" ");

test.each([
  ["", "no check was answered"],
  ["(declare-const p Bool) (assert p) (check-sat)", "does not speak of a heap"],
  [`${LISTS} (assert (pto null (node a 1))) (check-sat)`, "the left side has no model"],
  [`(declare-heap (Int Bool)) (assert (sep ${cells})) (check-sat)`, "the model has 301 cells"],
])("no picture is explained: %#", async (script, cause) => {
  const { stderr, exitCode, picture } = await draw(script);

  expect(stderr).toMatch(new RegExp(`^slsmt: .* was not drawn: .*${cause}.*$`));
  expect([exitCode, picture]).toEqual([1, undefined]);
});

test("a bad file name is explained", async () => {
  const script = `${LISTS} (assert (ls a b)) (check-sat)`;

  expect(await draw(script, "heap.png")).toMatchObject({ exitCode: 2, stdout: "" });
  expect((await draw(script, "missing/heap.svg")).stderr).toContain("no such file or directory");
});
