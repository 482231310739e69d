/** Definitions over one kind of cell, which has two pointers and a key. */
const sortOf = (name: string) =>
  /^[i-n]/.test(name) ? "Int" : /^[A-Z]/.test(name) ? "(Bag Int)" : "L";

/** Names from i to n are integers, capitals are bags, and the others are locations. */
export const bind = (names: string) =>
  `(${names
    .split(" ")
    .map((name) => `(${name} ${sortOf(name)})`)
    .join(" ")})`;
export const cell = (at, next, other = "nil", key = "0") =>
  `(pto ${at} (node ${next} ${other} ${key}))`;
export const some = (names: string, body: string) => `(exists ${bind(names)} ${body})`;

const step = (names, pure, ...atoms) => some(names, `(and ${pure} (sep ${atoms.join(" ")}))`);
const define = (name, parameters, ...cases) =>
  `(define-fun-rec ${name} ${bind(parameters)} Bool (or ${cases.join(" ")}))`;
const empty = (pure) => `(and ${pure} emp)`;
const next = cell("a", "u");
const keyed = cell("a", "u", "nil", "k");
const fork = cell("a", "u", "v");
const larger = "(ite (< i1 i2) i2 i1)";

const DEFINITIONS = [
  define("acyclic", "a b", empty("(= a b)"), step("u", "(distinct a b)", next, "(acyclic u b)")),
  define("path", "a b", empty("(= a b)"), step("u", "", next, "(path u b)")),
  define("filled", "a b", cell("a", "b"), step("u", "", next, "(filled u b)")),
  define("reversed", "a b", cell("a", "b"), step("u", "", cell("u", "b"), "(reversed a u)")),
  define(
    "triples",
    "a b",
    empty("(= a b)"),
    step("u v w", "", next, cell("u", "v"), cell("v", "w"), "(triples w b)"),
  ),
  `(define-funs-rec ((odd ${bind("a b")} Bool) (even ${bind("a b")} Bool))
    ((or ${cell("a", "b")} ${step("u", "", next, "(even u b)")}) ${step("u", "", next, "(odd u b)")}))`,
  define(
    "doubly",
    "a b c d",
    empty("(= a b) (= c d)"),
    step("u", "", cell("a", "u", "d"), "(doubly u b c a)"),
  ),
  define("forward", "a b", empty("(= a b)"), step("u v", "", fork, "(forward u b)")),
  define("tree", "a", empty("(= a nil)"), step("u v", "", fork, "(tree u)", "(tree v)")),
  define("anyTree", "a", "emp", step("u v", "", fork, "(anyTree u)", "(anyTree v)")),
  define(
    "branch",
    "a b",
    empty("(= a b)"),
    step("u v", "", fork, "(branch u b)"),
    step("u v", "", fork, "(branch v b)"),
  ),
  define(
    "context",
    "a b",
    empty("(= a b)"),
    step("u v", "", fork, "(context u b)", "(anyTree v)"),
    step("u v", "", fork, "(anyTree u)", "(context v b)"),
  ),
  define("keyed", "a", empty("(= a nil)"), step("u k", "", keyed, "(keyed u)")),
  define("keyedN", "a n", empty("(= a nil) (= n 0)"), step("u k", "", keyed, "(keyedN u (- n 1))")),
  define(
    "sorted",
    "a k",
    cell("a", "nil", "nil", "k"),
    step("u j", "(<= k j)", keyed, "(sorted u j)"),
  ),
  define(
    "sortedN",
    "a k n",
    `(and (= n 1) ${cell("a", "nil", "nil", "k")})`,
    step("u j", "(<= k j)", keyed, "(sortedN u j (- n 1))"),
  ),
  define(
    "bounded",
    "a b i j",
    empty("(= a b) (<= i j)"),
    step("u k", "(<= i k)", keyed, "(bounded u b k j)"),
  ),
  define(
    "counted",
    "a b n",
    empty("(= a b) (= n 0)"),
    step("u", "", next, "(counted u b (- n 1))"),
  ),
  define("listN", "a n", empty("(= a nil) (= n 0)"), step("u", "", next, "(listN u (- n 1))")),
  define(
    "keys",
    "a b A",
    empty("(= a b) (= A (as bag.empty (Bag Int)))"),
    step("u k B", "(= A (bag.union_disjoint (bag k 1) B))", keyed, "(keys u b B)"),
  ),
  define(
    "treeN",
    "a n",
    empty("(= a nil) (= n 0)"),
    step("u v k i j", "(= n (+ i j 1))", cell("a", "u", "v", "k"), "(treeN u i)", "(treeN v j)"),
  ),
  define(
    "contextN",
    "a b n",
    empty("(= a b) (= n 0)"),
    step(
      "u v k i j",
      "(= n (+ i j 1))",
      cell("a", "u", "v", "k"),
      "(contextN u b i)",
      "(treeN v j)",
    ),
    step(
      "u v k i j",
      "(= n (+ i j 1))",
      cell("a", "u", "v", "k"),
      "(treeN u i)",
      "(contextN v b j)",
    ),
  ),
  define(
    "ascending",
    "a b i j n",
    `(and (= n 1) (= i j) ${cell("a", "b", "nil", "i")})`,
    step("u k", "(<= i k)", cell("a", "u", "nil", "i"), "(ascending u b k j (- n 1))"),
  ),
  define("pairs", "a b", empty("(= a b)"), step("u v", "", next, cell("u", "v"), "(pairs v b)")),
  define(
    "avl",
    "a n i k",
    empty("(= a nil) (= n 0) (= i 0) (= k 0)"),
    step(
      "u v n1 n2 i1 i2 k1 k2",
      `(= n (+ n1 n2 1)) (= i (+ 1 ${larger})) (= k (- i1 i2)) (<= (- 1) k 1)`,
      cell("a", "u", "v", "k"),
      "(avl u n1 i1 k1)",
      "(avl v n2 i2 k2)",
    ),
  ),
  `(define-fun-rec linked ${bind("a b c n")} Bool (or (and (= a b) (= n 1) (pto a (wide nil nil c)))
    ${step("u v w i j", "(= n (+ i j 1))", "(pto a (wide u v nil))", "(linked u b w i)", "(linked v w c j)")}))`,
  define(
    "wideN",
    "a n",
    empty("(= a nil) (= n 0)"),
    step("u v w i j", "(= n (+ i j 1))", "(pto a (wide u v w))", "(wideN u i)", "(wideN v j)"),
  ),
];

const constants = "p q s t w x y z i j k l m n A B"
  .split(" ")
  .map((name) => `(declare-const ${name} ${sortOf(name)})`);

export function entailment(left: string, right: string) {
  return `(declare-sort L 0)
    (declare-datatype C ((node (next L) (other L) (key Int)) (wide (one L) (two L) (three L))))
    (declare-heap (L C)) ${DEFINITIONS.join("\n")} ${constants.join(" ")}
    (assert ${left}) (assert (not ${right}))`;
}
