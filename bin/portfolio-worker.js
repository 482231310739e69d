// A thread that runs one search of a check under `--jobs`.
const { loadBundle } = require("./load-bundle.js");

loadBundle().compete();
