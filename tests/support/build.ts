import { execFileSync } from "node:child_process";

/** The command line and the embedded backend are tested as they are built. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" });
}
