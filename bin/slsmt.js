#!/usr/bin/env node
const { loadBundle } = require("./load-bundle.js");

loadBundle().main(process.argv[1], process.argv.slice(2)).then(process.exit);
