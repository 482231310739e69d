// The thread behind one `Solver` of the library.
import { loadBundle } from "./load-bundle.js";

await loadBundle().exports.serve();
