import { execFileSync } from "node:child_process";
import { compileModules } from "../../scripts/native-modules.js";

/** The command line and the embedded backend are tested as they are built. */
export default async function build() {
  execFileSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" });
  await compileModules();
}
