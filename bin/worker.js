// The thread behind one `Solver` of the library.
const { loadBundle } = require("./load-bundle.js");

loadBundle().serve();
