// Sends a script to a session command by command, and asks what a client may ask after each answer.
import { DEFAULT_OPTIONS } from "../../../src/session/options.js";
import { Session } from "../../../src/session/session.js";
import { CommandReader } from "../../../src/syntax/command-reader.js";
import { sharedBackend } from "../../support/scripts.js";
import { print, read, wordsIn } from "./syntax.js";

/** A command that got a response other than an error. */
export interface Exchange {
  command;
  response: string;
  /** The commands in scope before it. */
  scope: unknown[];
  /** The responses to the inquiries that followed, by their last word. An error is left out. */
  details: Record<string, string>;
}

/** A request for a bug report, or an error in a script that should have none. */
export class Complaint extends Error {
  constructor(
    readonly command: string,
    readonly isInternal: boolean,
    message: string,
  ) {
    super(message);
  }
}

const HARMLESS = /was refused, and sat holds|^; slsmt: warning/;

const EVIDENCE = "(get-info :evidence)";
const AFTER_MODEL = `${EVIDENCE} (get-model)`;
const AFTER_PROOF = `${EVIDENCE} (get-proof)`;
export const INQUIRIES = {
  sat: AFTER_MODEL,
  invalid: AFTER_MODEL,
  "non-empty": `${AFTER_MODEL} (get-word)`,
  unsat: AFTER_PROOF,
  valid: AFTER_PROOF,
  empty: AFTER_PROOF,
  fail: "(get-info :reason-unknown) (get-model)",
};

/** `announce` is told the name of each command before it is sent. */
export async function converse(commands, options, announce): Promise<Exchange[]> {
  const diagnostics = [];
  const write = (_, line) => HARMLESS.test(line) || diagnostics.push(line);
  const host = { backend: sharedBackend(), open() {}, write };
  const session = new Session({ ...DEFAULT_OPTIONS, ...options }, host);

  async function send(command) {
    announce(command[0]);
    const [source] = new CommandReader().feed(print(command));
    const response = await session.execute(source);

    const fault = diagnostics[0] ?? response?.match(/internal fault.*/)?.[0];
    if (fault !== undefined) throw new Complaint(command[0], true, fault);
    return response;
  }

  async function inquire(response) {
    const inquiries = `${INQUIRIES[response] ?? ""} (get-info :assumptions) (get-info :explanation)`;
    const details = {};
    for (const inquiry of read(inquiries)) {
      const detail = await send(inquiry);
      if (!isError(detail)) details[inquiry.at(-1)] = detail;
    }
    return details;
  }

  const exchanges = [];
  const levels = [[]];

  for (const pending = [...commands]; pending.length > 0;) {
    const command = pending.shift();
    const response = await send(command);
    if (isError(response)) throw new Complaint(command[0], false, response);

    if (response !== undefined) {
      exchanges.push({ command, response, scope: levels.flat(), details: await inquire(response) });
      if (isUsedLater(response, pending)) pending.unshift(...read(response));
      else if (response === "fail" && isUsedLater(`(define-fun ${command[1]})`, pending)) break;
    }

    if (command[0] === "push") levels.push([]);
    else if (command[0] === "pop") levels.pop();
    else if (response === undefined || response === "valid") levels.at(-1).push(command);
  }
  return exchanges;
}

const isError = (response) => response?.startsWith("(error ");

/** A client sends a definition back if it goes on to use it. */
function isUsedLater(response: string, pending) {
  const name = /^\(define-fun ([^\s()]+)/.exec(response)?.[1];
  return pending.some((command) => wordsIn(command).includes(name));
}
