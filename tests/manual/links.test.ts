import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const MANUAL = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const PAGES = ["README.md", "examples/verifier/README.md", ...MANUAL];

function proseOf(page) {
  return readFileSync(page, "utf8").replace(/^```.*?^```/gms, "");
}

/** The targets of `[text](target)` and `[label]: target`, without those on the web. */
function linksOf(page) {
  return [...proseOf(page).matchAll(/\]\(([^)\s]+)\)|^\[.+\]: (\S+)$/gm)]
    .map(([, inline, defined]) => inline ?? defined)
    .filter((link) => !/^https?:/.test(link));
}

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    return heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
  });
}

function resolves(link, page) {
  const [path, anchor] = link.split("#");
  const target = path === "" ? page : join(dirname(page), path);
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(PAGES)("the links of %s resolve", (page) => {
  expect(linksOf(page).filter((link) => !resolves(link, page))).toEqual([]);
});

test.each(PAGES)("the source files that %s names exist", (page) => {
  const paths = proseOf(page).match(
    /(?<![\w/])(benchmarks|examples|scripts|src|tests)\/[\w./-]*\w/g,
  );
  expect((paths ?? []).filter((path) => !existsSync(path))).toEqual([]);
});

test("the README lists every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(MANUAL));
});
