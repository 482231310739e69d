/** `slsmt [OPTION…] [FILE…]`: each file is a script of its own. */
import { openSync } from "node:fs";
import { createBackend } from "../backend/create-backend.js";
import { Bypass } from "../relay/bypass.js";
import { isForeignOption, isModuleParameter } from "../session/foreign-options.js";
import type { Host } from "../session/host.js";
import { VERSION } from "../session/info.js";
import { choice, SWITCH, type ValueSyntax } from "../session/option-values.js";
import { OPTION_TABLE, type Options, spelt } from "../session/options.js";
import type { Portfolio } from "../session/portfolio/portfolio.js";
import { Session } from "../session/session.js";
import type { Supervisor } from "../session/supervisor.js";
import { superviseWithCtrlC } from "./ctrl-c.js";
import { writing } from "./file-errors.js";
import { type FlagTable, readFlags } from "./flags.js";
import { HELP_FLAG, helpText } from "./help.js";
import { chunksOf, commandsIn, isAda, requireReadable, STANDARD_INPUT, textOf } from "./input.js";
import { openChannel, writeAll, writeLine } from "./output.js";
import { errorDisplay } from "./terminal.js";

const LANGUAGE: ValueSyntax<string> = {
  placeholder: "smt2",
  read: (text) => (/^(auto|smt(lib)?(2(\.[056])?)?)$/.test(text) ? text : undefined),
  print: String,
};

const FLAGS: FlagTable<
  Options & { help: boolean; version: boolean; language: string; role: string; isClient: boolean }
> = {
  ...OPTION_TABLE,
  language: {
    initial: "",
    description: "Accepted; input and output are always SMT-LIB 2.6",
    flag: { name: "lang", syntax: LANGUAGE },
    aliases: spelt(LANGUAGE, "--input-language", "--output-lang", "-L"),
  },
  isClient: {
    initial: false,
    description: "Accepted; every session is incremental, and only responses are printed",
    flag: { name: "incremental", syntax: SWITCH },
    aliases: spelt(SWITCH, "-i", "-in", "--in", "-smt2", "--smt2", "-q", "-nw"),
  },
  role: {
    initial: "",
    description: "Stand in for that program: take its flags, and give its responses",
    flag: { name: "as", syntax: choice("z3", "cvc5") },
  },
  version: {
    initial: false,
    description: "Print the version",
    flag: { name: "version", syntax: SWITCH },
    aliases: spelt(SWITCH, "-version", "-V"),
  },
  help: HELP_FLAG,
};

const SYNOPSIS = `Usage: slsmt [OPTION...] [FILE...]
       slsmt bench [OPTION...] DIR...
       slsmt check [OPTION...] PROBLEM PROOF

Answers SMT-LIB 2.6 scripts with separation logic, bags and sets. Each file is a script
of its own. With no file, or with -, it reads standard input. A keyword of set-option
can be given as --keyword=value or keyword=value, as to cvc5 and z3. A FILE.ada holds
an alternating data automaton, which is checked for emptiness.`;

/** Gives the exit code. */
export async function solve(commandLine: readonly string[]): Promise<number> {
  const { settings, operands, foreign } = readFlags(commandLine, FLAGS, (keyword) => {
    return isForeignOption(keyword) || isModuleParameter(keyword);
  });
  if (settings.help || settings.version) {
    writeLine("stdout", settings.help ? helpText(SYNOPSIS, FLAGS) : `slsmt ${VERSION}`);
    return 0;
  }

  const paths = operands.length > 0 ? operands : [STANDARD_INPUT];
  paths.forEach(requireReadable);

  const { megabytes, dumpBackend } = settings;
  const backendSettings = { choice: settings.backend, megabytes, record: recorder(dumpBackend) };
  const backend = createBackend(backendSettings);
  let bypass: Bypass | undefined;
  const close = async (): Promise<void> =>
    void (await Promise.all([backend.close(), bypass?.close()]));
  const supervisor = superviseWithCtrlC({ close }, paths.includes(STANDARD_INPUT));
  const portfolio = settings.jobs > 1 ? await loadPortfolio(supervisor) : undefined;
  const host: Host = { backend, supervisor, portfolio, open: openChannel, write: writeLine };
  let hadError = false;

  for (const [index, path] of paths.entries()) {
    const display = errorDisplay();
    const session = new Session(settings, { ...host, showPlace: display?.showPlace }, foreign);
    const answersLastOnly = settings.slComp || settings.rewrite;
    const readsAll = answersLastOnly || settings.certify;
    bypass = readsAll ? undefined : new Bypass(session, backendSettings, foreign);

    if (isAda(path)) {
      const { commandsOfAda } = await import("./ada.js");
      const text = await textOf(chunksOf(path));
      display?.recent.add(text);
      await session.run(commandsOfAda(text, session));
    } else {
      await session.run(commandsIn(chunksOf(path), display?.recent), bypass);
    }
    await bypass?.close();
    hadError ||= session.hadError;
    if (hadError && settings.strict) break;

    if (settings.draw !== "" && index === paths.length - 1) {
      const { draw } = await import("./pictures/draw.js");
      if (!(await draw(session.lastOutcome, settings))) hadError = true;
    }
  }

  await portfolio?.close();
  await backend.close();
  return hadError ? 1 : 0;
}

async function loadPortfolio(supervisor: Supervisor): Promise<Portfolio> {
  const { Portfolio } = await import("../session/portfolio/portfolio.js");
  return new Portfolio(supervisor, new URL("../bin/portfolio-worker.js", import.meta.url));
}

function recorder(path: string): ((text: string) => void) | undefined {
  if (path === "") return undefined;

  const descriptor = writing(path, () => openSync(path, "w"));
  return (text) => writeAll(descriptor, text);
}
