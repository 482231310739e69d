// Where the package lies, and the command that starts slsmt.
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const SLSMT = [process.execPath, `${ROOT}bin/slsmt.js`];
