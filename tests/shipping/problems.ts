/** Multiplication is beyond the procedures that run in process, so these need a backend. */
const withCell = (constraint: string) => `
(declare-datatypes ((Cell 0)) (((node (next Int)))))
(declare-heap (Int Cell))
(declare-const x Int)
(declare-const y Int)
(check-sat)
(assert (and (pto x (node y)) (< 1 x y) ${constraint}))
(check-sat)
`;

export const BACKEND_PROBLEMS = {
  "sat.smt2": withCell("(= (* x y) 35)"),
  "unsat.smt2": withCell("(= (* x y) 5)"),
};
