/** Runs the requirements as a symbolic execution, and gives each unknown its rules. */
import { heapToTerm } from "../../heap/heap.js";
import { or } from "../../logic/builders.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import type { Heap } from "../../logic/heap.js";
import type { AbstractPredicate, UnknownPredicate } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { heapsOf, type Workspace } from "../workspace.js";
import { Abduction } from "./abduction.js";
import { heldCells } from "./held-cells.js";
import { reachedFrom } from "./ownership.js";
import {
  assuming,
  feasible,
  informative,
  mapPath,
  type Path,
  ruleOf,
  variablesOfPath,
  viewFrom,
  without,
} from "./paths.js";
import { Preconditions } from "./preconditions.js";
import {
  type Admission,
  type Drafts,
  type Problem,
  type Requirement,
  roleOf,
  type UnknownCall,
  type Unknowns,
  unknownsIn,
} from "./problem.js";
import { Remainders } from "./remainders.js";
import { replaceCalls } from "./solution.js";
import { System, unfoldDraft } from "./system.js";

interface Derived {
  readonly drafts: Drafts;
  readonly hasDataGuard: boolean;
}

/** Without `guardsOnData`, a precondition has cases by its pointers alone. */
export function derive(
  problem: Problem,
  guardsOnData: boolean,
  workspace: Workspace,
): Promise<Derived> {
  return new Derivation(problem, guardsOnData, workspace).run();
}

class Derivation {
  private readonly unknowns: Unknowns;
  private readonly admitted: readonly Admission[];
  private readonly pending: Requirement[];
  private readonly system: System;
  private readonly preconditions: Preconditions;
  private readonly remainders: Remainders;
  private readonly abduction: Abduction;
  /** The paths that end in each frame, over its parameters. */
  private readonly frames = new Map<AbstractPredicate, Path[]>();
  /** The preconditions in which each requirement's paths start. */
  private readonly origins = new Map<Requirement, UnknownPredicate[]>();

  constructor(
    { unknowns, requirements, admitted = [] }: Problem,
    guardsOnData: boolean,
    private readonly workspace: Workspace,
  ) {
    this.unknowns = unknowns;
    this.admitted = admitted;
    this.pending = [...requirements];
    this.system = new System(workspace);
    this.preconditions = new Preconditions(this.system, guardsOnData);
    this.remainders = new Remainders(this.system);
    this.abduction = new Abduction(this.system, this.preconditions, this.remainders);

    for (const requirement of requirements) this.noteOrigins(requirement);
    for (const unknown of unknowns.values()) {
      if (unknown.role === "pre") this.plant(unknown);
      else this.system.drafts.set(unknown.symbol, { parameters: unknown.parameters, rules: [] });
    }
  }

  async run(): Promise<Derived> {
    const { unfinished } = this.system;

    while (this.pending.length > 0) {
      const open = this.pending.flatMap((one) => this.definedBy(one));
      for (const { symbol } of open) unfinished.add(symbol);

      const next = this.next();
      await this.execute(next);
      this.pending.splice(this.pending.indexOf(next), 1);
      for (const { symbol } of open) unfinished.delete(symbol);
    }

    this.preconditions.close();
    this.remainders.define();

    for (const { symbol, parameters, rules } of this.admitted) {
      const derived = this.system.drafts.get(symbol)!.rules;
      this.system.drafts.set(symbol, { parameters, rules: [...derived, ...rules] });
    }
    return { drafts: this.system.drafts, hasDataGuard: this.preconditions.hasDataGuard };
  }

  private plant(unknown: UnknownPredicate): void {
    const isOutside = (one: Requirement): boolean => !this.origins.get(one)!.includes(unknown);
    this.preconditions.plant(unknown, heldCells(unknown, this.pending, isOutside, this.workspace));
  }

  private definedBy({ right }: Requirement): UnknownPredicate[] {
    return unknownsIn([right], this.unknowns).filter(({ role }) => role !== "pre");
  }

  private noteOrigins(requirement: Requirement): void {
    const used = unknownsIn([requirement.left], this.unknowns);
    const earlier = [...this.origins].filter(([other]) =>
      this.definedBy(other).some((one) => one.role === "frame" && used.includes(one)),
    );
    const own = used.filter(({ role }) => role === "pre");
    this.origins.set(requirement, [...own, ...earlier.flatMap(([, origins]) => origins)]);
  }

  /**
   * A call waits until the callee's own paths have shown which parameters it instantiates, and a
   * use of a postcondition until its other cases are known. Handing one to another precondition comes last.
   */
  private next(): Requirement {
    const { pending, system, unknowns } = this;
    const delayOf = (requirement: Requirement): number => {
      const own = this.origins.get(requirement)!;
      const open = unknownsIn([requirement.left], unknowns).filter(({ symbol }) =>
        system.unfinished.has(symbol),
      );
      if (open.some(({ role }) => role === "frame")) return Infinity;

      const callees = unknownsIn([requirement.right], unknowns).filter((one) => one.role === "pre");
      const isBusy = (callee: UnknownPredicate): boolean =>
        !own.includes(callee) && pending.some((other) => this.origins.get(other)!.includes(callee));
      if (open.length > 0 && callees.some((callee) => !own.includes(callee))) return 5;
      if (callees.some(isBusy)) return 4;
      return (callees.length > 0 ? 1 : 0) + (open.length > 0 ? 2 : 0);
    };

    const delays = pending.map(delayOf);
    return pending[delays.indexOf(Math.min(...delays))];
  }

  private async execute({ left, right }: Requirement): Promise<void> {
    const paths = heapsOf(this.withAdmitted(left), this.workspace).flatMap((heap) =>
      this.pathsOf(heap),
    );
    const heaps = heapsOf(right, this.workspace);

    for (const path of await feasible(paths, this.workspace)) {
      for (const [guarded, heap] of await this.abduction.choose(path, heaps)) {
        const results = heap.atoms.filter((atom) => this.isResult(atom));
        const atoms = heap.atoms.filter((atom) => !this.isResult(atom));

        for (const rest of await this.abduction.take(guarded, { ...heap, atoms }))
          for (const one of await this.settled(rest, results)) this.distribute(one, results);
      }
    }
  }

  /** A postcondition gets the cases of what is untouched. A frame leaves them to later steps. */
  private async settled(path: Path, results: readonly UnknownCall[]): Promise<Path[]> {
    const hasPost = results.some((result) => roleOf(result, this.unknowns) === "post");
    return hasPost ? this.preconditions.descend(path) : [path];
  }

  private withAdmitted(left: Term): Term {
    return replaceCalls(left, (symbol, operands) => {
      const own = this.admitted.filter((one) => one.symbol === symbol);
      const cases = own.flatMap((one) => unfoldDraft(one, operands)).map(heapToTerm);
      return or([call(symbol, operands), ...cases]);
    });
  }

  private isResult(atom: Term): atom is UnknownCall {
    return ["post", "frame"].includes(roleOf(atom, this.unknowns) ?? "");
  }

  /** A left side with each frame replaced by the paths that end in it. */
  private pathsOf({ pure, atoms }: Heap): Path[] {
    const having = (role: string): UnknownCall[] =>
      atoms.filter((atom): atom is UnknownCall => roleOf(atom, this.unknowns) === role);
    const frames = having("frame");

    // Beside a frame, a precondition is one that a callee has given back.
    const untouched = frames.length === 0 ? having("pre") : [];
    const start = { facts: informative(pure), atoms, untouched, lent: [] };
    let paths = [without(start, [...frames, ...untouched])];

    for (const frame of frames) {
      paths = paths.flatMap((path) =>
        this.pathsInto(frame).map((earlier) => ({
          facts: informative([...earlier.facts, ...path.facts]),
          atoms: [...earlier.atoms, ...path.atoms],
          untouched: [...earlier.untouched, ...path.untouched],
          lent: [...earlier.lent, ...path.lent],
        })),
      );
    }

    const returned = atoms.filter((atom) =>
      ["post", undefined].includes(roleOf(atom, this.unknowns)),
    );
    const equations = returned.flatMap((atom) => this.system.equationsOf(atom));
    return paths.map((path) => assuming(path, equations));
  }

  private pathsInto({ symbol, operands }: UnknownCall): Path[] {
    const { parameters } = this.unknowns.get(symbol)!;

    return (this.frames.get(symbol) ?? []).map((path) => {
      const locals = variablesOfPath(path).filter((variable) => !parameters.includes(variable));
      const values = [...operands, ...freshCopies(locals)];
      return mapPath(path, substituter(pairUp([...parameters, ...locals], values)));
    });
  }

  /** Each result takes what its operands lead to, and the last one all that is left. */
  private distribute(path: Path, results: readonly UnknownCall[]): void {
    const [result, ...others] = results;
    if (result === undefined) return;
    if (others.length === 0) return this.addRule(path, result);

    const claimed = others
      .filter((other) => roleOf(other, this.unknowns) === "post")
      .map(({ operands }) => operands[0]);
    const roots = result.operands.filter((one, at) => at === 0 || !claimed.includes(one));
    const atoms = reachedFrom(path, result, this.system, roots).filter((atom) => atom !== TRUE);

    this.addRule({ ...path, atoms, untouched: [] }, result);
    this.distribute(without(path, atoms), others);
  }

  private addRule(whole: Path, { symbol, operands }: UnknownCall): void {
    const { parameters, rules } = this.system.drafts.get(symbol)!;
    const { path } = viewFrom(whole, parameters, operands);

    this.system.drafts.set(symbol, { parameters, rules: [...rules, ruleOf(path, parameters)] });
    this.frames.set(symbol, [...(this.frames.get(symbol) ?? []), path]);
  }
}
