/**
 * The words that show, without parsing, that a command is not for the backend. The elaborator's
 * tables have the meanings, and a test keeps the two in step.
 */

/** The program whose language is relayed. With `none`, slsmt speaks as itself. */
export type Role = "z3" | "cvc5" | "none";

export const OWN_COMMANDS = wordsOf(`
  define-automaton check-empty get-word
  declare-heap declare-pred check-entail prove-lemma assume-lemma
  declare-unknown require-entail get-definitions
  get-frame get-frame-next get-biabduct get-join get-pure`);

/** z3 and cvc5 have commands of these names, so a stand-in leaves them to its program. */
export const INTERPOLANT_COMMANDS = wordsOf(
  "get-interpolant get-interpolant-next get-interpolants",
);

/** A script is in the 2014 dialect once it uses one of these sorts. */
export const DIALECT_SORTS = wordsOf("Field Space");

/** These mean something only once there is a heap. */
export const HEAP_WORDS = wordsOf(`
  emp sep.emp nil sep.nil sep wsep pto wand index blk sep.each borrow share
  SetLoc tobool tospace junk ssep ref sref sloc unloc seloc inloc leloc eqloc`);

const LACKING_IN_BOTH = `
  BagInt ExtInt emptybag bagn bagunion bagsum baginter bagminus bagmin bagmax subseteq nsubseteq
  in ni inn neq <> min max ext.bot ext.top ext.int
  FiniteSet member singleton card emptyset univset set.in set.size set.intersect set.difference
  choose is_singleton product join join_image transpose tclosure iden
  set.is_empty set.all set.some bag.setof bag.all bag.some`;

/** z3 has these for its own sets, which are arrays. */
const ARRAY_SET_WORDS = "union intersection setminus subset complement insert";
const COLLECTION_WORDS = "Bag Relation Table Tuple UnitTuple bag tuple tuple.unit";
const COLLECTION_OPERATOR = /^(set|bag|rel|table)\./;

/** A built-in name behind dots. The names that tools generate, such as `.def_7`, end in a digit. */
const ESCAPE = '\\.[^\\s()|;"]*[^\\s()|;"\\d]';
const ESCAPED_WORD = new RegExp(`^${ESCAPE}$`);

const LACKING: Record<Role, ReadonlySet<string>> = {
  z3: wordsOf(`${LACKING_IN_BOTH} ${COLLECTION_WORDS}`),
  cvc5: wordsOf(`${LACKING_IN_BOTH} ${ARRAY_SET_WORDS}`),
  none: wordsOf(`${LACKING_IN_BOTH} ${COLLECTION_WORDS} ${ARRAY_SET_WORDS} Set`),
};

const OWN_LOGIC = "(?:QF_)?(?:SH[A-Z]*|BSL[A-Z]*|SL[A-Z]*|BILIA|NOLL)";
const OWN_KEYWORD =
  ":(?:bag-reduction|heap-shares|trace-topics|only|without|explanation|evidence|work)";
const OWN_SETTING = new RegExp(`^(?:${OWN_LOGIC}|${OWN_KEYWORD})$`);

export const POSSIBLY_OWN_SETTING = new RegExp(`set-logic\\s+${OWN_LOGIC}\\b|${OWN_KEYWORD}\\b`);

const WORDS = [...OWN_COMMANDS, ...DIALECT_SORTS, ...HEAP_WORDS, ...LACKING.none];

/** A text that this does not match uses nothing of ours, and hides none of our names. */
export const POSSIBLY_OWN = new RegExp(
  `[\\s(|)](?:(?:${WORDS.join("|").replaceAll(".", "\\.")}|${ESCAPE})[\\s()|;"]|(?:set|bag|rel|table)\\.)`,
);

/** Whether the program lacks this sort or operator of ours, heaps aside. */
export function isLacking(word: string, role: Role): boolean {
  if (LACKING[role].has(word) || DIALECT_SORTS.has(word) || ESCAPED_WORD.test(word)) return true;
  return role !== "cvc5" && COLLECTION_OPERATOR.test(word);
}

/** For the operand of `set-logic`, `set-option`, `get-option` or `get-info`. */
export function isOwnSetting(operand: string): boolean {
  return OWN_SETTING.test(operand);
}

function wordsOf(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}
