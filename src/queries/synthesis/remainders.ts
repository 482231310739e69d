/**
 * What is left of a call once the cell at one of its operands is taken out. It is a predicate of its
 * own, so a path can read from a postcondition that it has yet to help define.
 */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { cellsOf } from "../../heap/heap.js";
import { equal, pointsTo } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import { readComparison } from "../../pure/equalities.js";
import { fieldPairs, fieldsOfContent, onlyConstructorOf } from "../../logic/datatypes.js";
import type { Heap, PointsTo } from "../../logic/heap.js";
import { type AbstractPredicate, newAbstractPredicate } from "../../logic/symbols.js";
import {
  call,
  type Call,
  isConstruction,
  isNil,
  newVariable,
  nil,
  type Term,
} from "../../logic/terms.js";
import type { Variable } from "../../logic/terms.js";
import { aliasesOf, variablesIn } from "./paths.js";
import { isCall, type System } from "./system.js";

/** A remainder of a remainder may need a further one, with no end. */
const MOST_REMAINDERS = 24;

interface Remainder {
  readonly symbol: AbstractPredicate;
  readonly whole: Call["symbol"];
  readonly position: number;
  /** Over the last parameters of the remainder. */
  readonly content: Term;
}

/** Any content of the same kind: a new variable for each field. */
export function anyContentLike(content: Term): Term {
  const owner = isConstruction(content) ? content.symbol : onlyConstructorOf(content.sort);
  if (owner === undefined) return newVariable("value", content.sort);

  const fields = owner.selectors.map(({ name, range }) => newVariable(name[0], range));
  return call(owner, fields);
}

export class Remainders {
  private readonly all: Remainder[] = [];

  constructor(private readonly system: System) {}

  /** `content` is as `anyContentLike` gives it. */
  of(whole: Call, position: number, content: Term): Term {
    const known = this.all.find(
      (one) =>
        one.whole === whole.symbol &&
        one.position === position &&
        one.content.sort === content.sort &&
        fieldPairs(one.content, content) !== undefined,
    );
    const { symbol } = known ?? this.declare(whole.symbol, position, anyContentLike(content));
    return call(symbol, [...whole.operands, ...fieldsOfContent(content)]);
  }

  /** Gives the remainders their rules, once all other predicates have theirs. */
  define(): void {
    const { drafts, unfinished } = this.system;

    for (const [count, { symbol, whole, position, content }] of this.all.entries()) {
      const parameters = whole.domain.map((sort) => newVariable("x", sort));
      const cases = count < MOST_REMAINDERS ? this.system.unfold(call(whole, parameters)) : [];
      const rules = (cases ?? []).flatMap((rule) => this.cut(rule, parameters[position], content));

      const fields: Variable[] = variablesIn([content]);
      drafts.set(symbol, { parameters: [...parameters, ...fields], rules });
      unfinished.delete(symbol);
    }

    const wholes = groupBy(this.all.slice(0, MOST_REMAINDERS), ({ whole }) => whole);
    for (const [first] of wholes.values()) this.refold(first);
  }

  /** If each case has the cell or has nil there, the whole is that cell and the remainder, or nil. */
  private refold({ symbol, whole, position, content }: Remainder): void {
    const draft = whole.kind === "abstract" ? this.system.drafts.get(whole) : undefined;
    if (draft === undefined) return;

    const { parameters, rules } = draft;
    const address = parameters[position];
    const isAt = (rule: Heap, term: Term): boolean => aliasesOf(rule.pure).areEqual(address, term);
    const empty = rules.filter((rule) => isAt(rule, nil(address.sort)));
    const hasCell = (rule: Heap): boolean =>
      cellsOf(rule).some(
        (one) => isAt(rule, addressOf(one)) && fieldPairs(contentOf(one), content),
      );
    if (!rules.every((rule) => empty.includes(rule) || hasCell(rule))) return;

    const fields = anyContentLike(content);
    const rest = call(symbol, [...parameters, ...fieldsOfContent(fields)]);
    const folded = {
      existentials: variablesIn([fields]),
      pure: [],
      atoms: [pointsTo(address, fields), rest],
    };
    this.system.drafts.set(whole as AbstractPredicate, { parameters, rules: [...empty, folded] });
  }

  private declare(whole: Call["symbol"], position: number, content: Term): Remainder {
    const sorts = [...whole.domain, ...fieldsOfContent(content).map(({ sort }) => sort)];
    const remainder = { symbol: newAbstractPredicate(whole.name, sorts), whole, position, content };
    this.all.push(remainder);
    this.system.unfinished.add(remainder.symbol);
    return remainder;
  }

  /** No rule if this one has no such cell. */
  private cut(rule: Heap, address: Term, content: Term): Heap[] {
    const calls = rule.atoms.filter(isCall);
    const aliases = aliasesOf([...rule.pure, ...calls.flatMap((c) => this.system.equationsOf(c))]);
    const isThere = (term: Term): boolean => aliases.areEqual(term, address);
    if (isThere(nil(address.sort))) return [];

    const cell = cellsOf(rule).find((one: PointsTo) => isThere(addressOf(one)));
    if (cell !== undefined) {
      const equations = fieldPairs(contentOf(cell), content)?.map((pair) => equal(...pair));
      const atoms = rule.atoms.filter((atom) => atom !== cell);
      const pure = rule.pure.filter((fact) => !saysAllocated(fact, isThere));
      return equations ? [{ ...rule, pure: [...pure, ...equations], atoms }] : [];
    }

    const holder =
      calls.find((one) => this.system.rootsOf(one).some(isThere)) ??
      calls.find(({ operands }) => operands.some(isThere));
    if (holder === undefined) return [];

    const rest = this.of(holder, holder.operands.findIndex(isThere), content);
    return [{ ...rule, atoms: rule.atoms.with(rule.atoms.indexOf(holder), rest) }];
  }
}

/** Whoever has the cell knows that its address is not nil. */
function saysAllocated(fact: Term, isAddress: (term: Term) => boolean): boolean {
  const comparison = readComparison(fact);
  if (comparison === undefined || comparison.isEqual) return false;

  const sides = [comparison.left, comparison.right];
  return sides.some(isNil) && sides.some(isAddress);
}
