// Queries that outlast any test, for stopping from outside.

export const LISTS = `
(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((node (next Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec ls ((a Loc) (b Loc)) Bool
  (or (and (= a b) (_ emp Loc Cell))
      (exists ((u Loc)) (and (distinct a b) (sep (pto a (node u)) (ls u b))))))
(declare-const x Loc)
(declare-const y Loc)
(declare-const z Loc)
`;

/** Each of `holes + 1` pigeons is in one of the holes. */
function pigeons(holes: number, sort: string) {
  const names = (prefix, count) => Array.from({ length: count }, (_, index) => prefix + index);
  const [birds, places] = [names("pigeon", holes + 1), names("hole", holes)];

  const declarations = [...birds, ...places].map((name) => `(declare-const ${name} ${sort})`);
  const choices = birds.map((bird) => {
    return `(assert (or ${places.map((place) => `(= ${bird} ${place})`).join(" ")}))`;
  });
  return { birds, script: [...declarations, ...choices].join("\n") };
}

const [pure, spatial] = [pigeons(20, "Int"), pigeons(20, "Loc")];

/** Assertions to follow `LISTS`, by who does the work. */
export const HARD_QUERIES = {
  "the backend": `${pure.script} (assert (distinct ${pure.birds.join(" ")}))`,
  "our own search": `${spatial.script}
    (assert (sep ${spatial.birds.map((bird) => `(pto ${bird} (node x))`).join(" ")}))`,
};
