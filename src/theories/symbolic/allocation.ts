/**
 * States separation as constraints. A parameter that may be allocated gets a Boolean parameter that
 * says whether it is. In a clause, each cell and each premise claims some locations, and no two of
 * them may claim the same. A location that no parameter names can be taken fresh, so it is forgotten.
 */
import { addressOf } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, not, notEqual, or } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { isNil, newVariable, nil, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { type Clause, clausesOf, type Program, type Relation } from "./clauses.js";
import type { FlowClasses } from "./domains.js";

interface Claim {
  readonly owner: object;
  readonly location: Term;
  readonly condition: Term;
}

/** The relations whose derivations may have a cell. */
export function allocatingRelations({ components }: Program): Set<Relation> {
  const allocating = new Set<Relation>();
  const allocates = ({ cells, premises }: Clause): boolean => {
    return cells.length > 0 || premises.some(({ relation }) => allocating.has(relation));
  };

  for (const component of components) {
    if (!clausesOf(component).some(allocates)) continue;
    for (const relation of component) allocating.add(relation);
  }
  return allocating;
}

/** Extends the parameters, operands and constraints of the program in place. */
export function stateSeparation(program: Program, classOf: FlowClasses, budget: Budget): void {
  const relations = [...allocatingRelations(program)];
  const cells = clausesOf(relations).flatMap((clause) => clause.cells);
  const allocatedClasses = new Set(cells.map(addressOf).map(classOf));

  for (const relation of relations) {
    const own = relation.parameters.flatMap((parameter, position) => {
      if (!allocatedClasses.has(classOf(parameter))) return [];
      return { position, isAllocated: newVariable("allocated", BOOL) };
    });
    for (const flag of own) {
      relation.flags.push(flag);
      relation.parameters.push(flag.isAllocated);
    }
  }

  for (const relation of relations) {
    for (const clause of relation.clauses) {
      const claims = addClaims(clause);
      const claimsOn = (location: Term, among: readonly Claim[]): Term[] => {
        budget.check();
        return among
          .filter((claim) => classOf(claim.location) === classOf(location))
          .map((claim) => and([claim.condition, equal(claim.location, location)]));
      };

      for (const location of clause.cells.map(addressOf)) {
        clause.constraints.push(notEqual(location, nil(location.sort)));
      }
      for (const [index, { owner, location, condition }] of claims.entries()) {
        const others = claims.slice(0, index).filter((claim) => claim.owner !== owner);
        for (const clash of claimsOn(location, others)) {
          clause.constraints.push(not(and([condition, clash])));
        }
      }
      for (const { position, isAllocated } of relation.flags) {
        const isClaimed = or(claimsOn(relation.parameters[position], claims));
        clause.constraints.push(equal(isAllocated, isClaimed));
      }
    }
  }
}

/** Gives each premise a fresh operand for each flag of its relation. Nil is never claimed. */
function addClaims(clause: Clause): Claim[] {
  const claims: Claim[] = clause.cells.map(addressOf).map((location) => {
    return { owner: {}, location, condition: TRUE };
  });

  for (const premise of clause.premises) {
    for (const { position } of premise.relation.flags) {
      const condition = newVariable("claimed", BOOL);
      premise.operands.push(condition);
      claims.push({ owner: premise, location: premise.operands[position], condition });
    }
  }
  return claims.filter(({ location }) => !isNil(location));
}
