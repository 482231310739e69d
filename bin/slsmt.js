#!/usr/bin/env node
import { loadBundle } from "./load-bundle.js";

const { main } = loadBundle().exports;
process.exit(await main(process.argv[1], process.argv.slice(2)));
