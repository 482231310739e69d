import { PLUGINS } from "../../src/session/plugins.js";
import { serve } from "./judge.js";

await serve(PLUGINS);
