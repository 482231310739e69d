// Symbolic execution of one procedure. A statement takes a state to the states that may follow it.
// A loop is cut at its invariant and a call at the callee's contract, so every path is finite.
import { bind, printExpression as print, substitute } from "slsmt";
import { contractOfBody, contractOfCall, LOAN } from "./contracts.js";
import { inferInvariant } from "./loops.js";
import { Failure } from "./prover.js";
import { hasShares, replaceLeaf, States, withoutCells } from "./states.js";
import { assignedBy } from "./syntax.js";

const valueOf = (term, { store }) => substitute(term, store);
const assign = (state, values) => ({ ...state, store: new Map([...state.store, ...values]) });

async function flatMapInTurn(items, action) {
  const results = [];
  for (const item of items) results.push(...(await action(item)));
  return results;
}

export class Executor {
  #ghosts = 0;
  /** Those that were inferred, each after those of the loops around it. */
  invariants = [];

  constructor(program, procedure, prover) {
    const { parameters, ghosts, results, locals, contract } = procedure;
    Object.assign(this, { program, procedure, prover }, contractOfBody(contract));
    this.variables = [...parameters, ...ghosts, ...results, ...locals];
    if ([contract.common, ...contract.cases].some(({ borrows }) => borrows.length > 0)) {
      this.variables.push(LOAN);
    }
    this.states = new States(program, prover);
  }

  /** Throws a `Failure` unless the procedure is memory safe and meets its contract. */
  async verify() {
    const { results, locals, body } = this.procedure;

    if (new Map(this.variables).size < this.variables.length) {
      throw new Error(`${this.procedure.name} has two variables of one name`);
    }

    // So a parameter means the same in both halves of the contract.
    for (const name of assignedBy(body)) {
      if ([...results, ...locals].some(([declared]) => declared === name)) continue;
      throw new Error(`${name} is assigned, but is neither a local nor a result`);
    }

    const entry = { store: await this.prover.fresh(this.variables), facts: [] };
    this.unset = new Map([...results, ...locals].map(([name]) => [name, entry.store.get(name)]));
    const starts = await this.states.assume(entry, valueOf(this.requires, entry));
    if (starts.length === 0) throw new Failure("the precondition cannot hold");

    await this.#run([...body, ["return"]], starts);
  }

  async #run(statements, states) {
    for (const statement of statements) {
      states = await flatMapInTurn(states, (state) => this.#step(statement, state));
    }
    return states;
  }

  async #step(statement, state) {
    const [keyword, ...operands] = statement;

    switch (keyword) {
      case "set":
        return [assign(state, [[operands[0], valueOf(operands[1], state)]])];
      case "load":
        return this.#load(operands, state, `${print(statement)} may fault`);
      case "store":
        return this.#store(operands, state, print(statement));
      case "new":
        return this.#allocate(operands, state);
      case "free":
        return this.#free(
          valueOf(operands[0], state),
          this.program.layers,
          state,
          print(statement),
        );
      case "if":
        return this.#branch(operands, state);
      case "assert":
        return this.#assert(operands, state, `${print(statement)} may fail`);
      case "while":
        return this.#loop(operands, state);
      case "call":
        return this.#call([statement], state);
      case "parallel":
        return this.#call(operands, state);
      case "return":
        return this.#return(state);
      default:
        throw new Error(`${print(statement)} is not a statement`);
    }
  }

  async #return(state) {
    const ensures = valueOf(this.ensures, state);
    await this.prover.require(state, ensures, "the postcondition may fail");
    return [];
  }

  #locate(field) {
    for (const layer of this.program.layers) {
      const position = layer.fields.findIndex(([name]) => name === field);
      if (position >= 0) return { layer, position: position + 1 };
    }
    throw new Error(`no layer has the field ${field}`);
  }

  async #load([target, pointer, field], before, complaint) {
    const { layer, position } = this.#locate(field);
    const cases = await this.states.expose(before, valueOf(pointer, before), layer, complaint);
    return cases.map(({ state, cell }) => assign(state, [[target, cell[2][position]]]));
  }

  async #store([pointer, field, value], before, statement) {
    const { layer, position } = this.#locate(field);
    const cases = await this.states.own(before, valueOf(pointer, before), layer, statement);

    return cases.map(({ state, cell }) => {
      const updated = cell.with(2, cell[2].with(position, valueOf(value, state)));
      return { ...state, heap: replaceLeaf(state.heap, cell, updated) };
    });
  }

  async #allocate([target], state) {
    const address = (await this.prover.fresh([[target, "Loc"]])).get(target);
    const cells = await flatMapInTurn(this.program.layers, async ({ name, fields }) => {
      return [["pto", address, [name, ...(await this.prover.fresh(fields)).values()]]];
    });

    const object = cells.reduce((left, right) => ["wsep", left, right]);
    return [{ ...assign(state, [[target, address]]), heap: ["sep", state.heap, object] }];
  }

  /** All layers go at once, so that each index loses the address only once. */
  async #free(address, layers, before, statement) {
    let states = [before];
    for (const layer of layers) {
      const expose = (state) => this.states.own(state, address, layer, statement);
      states = (await flatMapInTurn(states, expose)).map(({ state }) => state);
    }

    return flatMapInTurn(states, async (state) => {
      const expose = (layer) => this.states.own(state, address, layer, statement);
      const cells = (await flatMapInTurn(layers, expose)).map(({ cell }) => cell);
      return [{ ...state, heap: withoutCells(state.heap, cells) }];
    });
  }

  #given(condition, state) {
    return this.states.assume(state, ["and", valueOf(condition, state), state.heap]);
  }

  async #branch([condition, whenTrue, whenFalse = []], state) {
    return [
      ...(await this.#run(whenTrue, await this.#given(condition, state))),
      ...(await this.#run(whenFalse, await this.#given(["not", condition], state))),
    ];
  }

  async #assert([condition], state, complaint) {
    const facts = [...state.facts, ["not", valueOf(condition, state)]];
    await this.prover.require({ ...state, facts }, "false", complaint);
    return this.#given(condition, state);
  }

  async #loop([condition, ...clauses], entry) {
    const stated = clauses[0]?.[0] === "invariant" ? clauses[0][1] : undefined;
    const body = clauses.slice(stated === undefined ? 0 : 1);

    // Any iteration: nothing is known of the assigned variables and the heap but the invariant.
    const assigned = assignedBy(body);
    const changing = this.variables.filter(([name]) => assigned.includes(name));
    const head = assign(entry, await this.prover.fresh(changing));
    const given = (test, known) => this.states.assume(head, valueOf(["and", test, known], head));
    const turn = async (known) => this.#run(body, await given(condition, known));

    const invariant = stated ?? (await inferInvariant(this, entry, turn));
    await this.prover.require(entry, valueOf(invariant, entry), "the invariant may fail on entry");
    for (const end of await turn(invariant)) {
      await this.prover.require(end, valueOf(invariant, end), "the loop may break its invariant");
    }
    return given(["not", condition], invariant);
  }

  /**
   * The frame rule, and the rule for parallel calls: their preconditions are taken side by side.
   * The solver finds the frame, and with it the values of the callees' ghosts.
   */
  async #call(statements, state) {
    const calls = [];
    for (const statement of statements) calls.push(await this.#instance(statement, state));
    const all = (key) => calls.flatMap((call) => call[key]);
    const beside = (key) => calls.map((call) => call[key]).reduce((a, b) => ["sep", a, b]);

    const complaint = `the precondition of ${all("name").join(" and ")} may fail`;
    const frame = await this.#frame(state, all("ghosts"), beside("requires"), complaint);
    const ensures = substitute(beside("ensures"), frame.values);

    const returned = { ...assign(state, all("returned")), facts: [] };
    return this.states.assume(returned, [frame.join, frame.rest, ensures]);
  }

  /** The callee's contract for these operands. Its ghosts get names that no other call has. */
  async #instance([keyword, targets, name, ...operands], state) {
    if (keyword !== "call") throw new Error("only calls can run in parallel");
    const callee = this.program.procedures.get(name);
    if (callee === undefined) throw new Error(`there is no procedure ${name}`);

    const ghosts = callee.ghosts.map(([ghost, sort]) => [`${ghost}?${++this.#ghosts}`, sort]);
    const results = await this.prover.fresh(callee.results);
    const values = new Map([
      ...bind(
        callee.parameters,
        operands.map((operand) => valueOf(operand, state)),
      ),
      ...bind(
        callee.ghosts,
        ghosts.map(([ghost]) => ghost),
      ),
      ...results,
    ]);

    const contract = contractOfCall(callee.contract, hasShares(state));
    const [requires, ensures] = [contract.requires, contract.ensures].map((one) =>
      substitute(one, values),
    );
    const returned = [
      ...bind(
        targets.map((target) => [target]),
        [...results.values()],
      ),
    ];
    return { name, ghosts, requires, ensures, returned };
  }

  /** A callee that has only some layers of its objects leaves the others in the frame. */
  async #frame(state, ghosts, requires, complaint) {
    const join = this.states.lacksLayers(state, requires) ? "wsep" : "sep";
    return { ...(await this.prover.take(state, ghosts, requires, complaint, join)), join };
  }
}
