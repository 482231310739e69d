/** The sequences of z3 and cvc5. */
import { BOOL, builtinSort, INT } from "../../logic/sorts.js";
import { each, requireArity, type Rules } from "../operator-use.js";
import { build, flat, generic, qualifiedConstant } from "../signatures.js";
import { fromStart } from "./strings.js";

const relation = generic("Seq", (sequence) => [[sequence, sequence], BOOL]);
const replacement = generic("Seq", (sequence) => [[sequence, sequence, sequence], sequence]);
const search = generic("Seq", (sequence) => [[sequence, sequence, INT], INT]);

export const SEQUENCE_RULES: Rules = {
  "seq.empty": qualifiedConstant("Seq"),
  "seq.unit": (use) => {
    requireArity(use, 1);
    return build(use, use.operands, builtinSort("Seq", [use.operands[0].sort]));
  },
  "seq.++": flat("Seq"),
  "seq.len": generic("Seq", (sequence) => [[sequence], INT]),
  "seq.at": generic("Seq", (sequence) => [[sequence, INT], sequence]),
  "seq.nth": generic("Seq", (sequence) => [[sequence, INT], sequence.operands[0]]),
  "seq.extract": generic("Seq", (sequence) => [[sequence, INT, INT], sequence]),
  "seq.update": generic("Seq", (sequence) => [[sequence, INT, sequence], sequence]),
  "seq.rev": generic("Seq", (sequence) => [[sequence], sequence]),
  "seq.indexof": (use, environment) => search(fromStart(use), environment),
  ...each("seq.contains seq.prefixof seq.suffixof", relation),
  ...each("seq.replace seq.replace_all", replacement),
};
