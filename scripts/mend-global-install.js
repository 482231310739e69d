// To build a package from a git URL, npm runs `npm install` in a temporary clone. Under `--global`
// that inner command is global too: it installs no development tools, and it replaces the folder
// that is to receive the package by a link to the clone. This undoes both, and is otherwise idle.
// What npm had already put in that folder is lost, so package.json bundles the dependencies.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { env } = process;
const isGitInstall = env._PACOTE_NO_PREPARE_ !== undefined;
const isGlobal = env.npm_config_global === "true" || env.npm_config_location === "global";

function npm(...commandLine) {
  return execFileSync(process.execPath, [env.npm_execpath, ...commandLine], { encoding: "utf8" });
}

if (isGitInstall && isGlobal) {
  npm("ci", "--global=false", "--location=project", "--prefix=.", "--ignore-scripts");

  const target = join(npm("root", "--global").trim(), env.npm_package_name);
  if (existsSync(target) && realpathSync(target) === realpathSync(".")) {
    unlinkSync(target);
    mkdirSync(target);
  }
}
