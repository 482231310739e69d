// Checks that a native program can be carried to another Linux machine, and finds its licence.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";

const ON_EVERY_MACHINE =
  /^(linux-vdso|ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+))\.so(\.\d+)*$/;

/** From the program's folder: in its makers' release, and in a Debian package. */
const LICENCES = {
  node: ["../LICENSE", "../share/doc/nodejs/LICENSE", "../share/doc/nodejs/copyright"],
  z3: ["../LICENSE.txt", "../share/doc/z3/copyright"],
};

export function inspectProgram(name, path, givenLicence) {
  const file = realpathSync(path);
  const bytes = readFileSync(file, "latin1");
  if (!bytes.startsWith("\x7fELF")) throw new Error(`${path} is not a Linux executable`);

  const missing = librariesOf(file).filter((library) => !ON_EVERY_MACHINE.test(library));
  if (missing.length > 0) {
    throw new Error(
      `${path} needs ${missing.join(", ")}; use a release from the makers of ${name}`,
    );
  }

  const usual = LICENCES[name].map((place) => join(file, "..", place));
  const licence = givenLicence ?? usual.find(existsSync);
  if (licence === undefined) throw new Error(`name the licence of ${path} with --${name}-licence`);

  const [version] = /\d+(\.\d+)+/.exec(execFileSync(file, ["--version"], { encoding: "utf8" }));
  const needs = ["GLIBC", "GLIBCXX"].flatMap((library) => newestVersion(library, bytes) ?? []);
  return { name, file, licence, version, needs };
}

/** For a static program, `ldd` fails and lists nothing. */
function librariesOf(file) {
  const { stdout, error } = spawnSync("ldd", [file], { encoding: "utf8" });
  if (error !== undefined) throw error;
  return stdout.match(/[^\s/]+\.so\S*(?= (=>|\(0x))/g) ?? [];
}

/** A program names each version of a library whose symbols it uses. */
function newestVersion(library, bytes) {
  const versions = bytes.match(new RegExp(`(?<=\\0)${library}_[\\d.]+(?=\\0)`, "g"));
  return versions?.sort(new Intl.Collator("en", { numeric: true }).compare).at(-1);
}
