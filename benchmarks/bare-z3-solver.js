// The least that a program on the z3-solver package does: it starts, and makes one check.
import { init } from "z3-solver";

const { Z3 } = await init();
const context = Z3.mk_context(Z3.mk_config());
await Z3.eval_smtlib2_string(context, "(declare-const x Int)(push)(assert (< x 5))(check-sat)");
process.exit();
