/**
 * Which regions and sets hold which locations on one stack. This is the Boolean abstraction of an
 * overlaid heap: equal locations are in the same sets, and a location is in two regions only if they
 * may overlap. There is a clause for each pair, so clauses are made where a stack violates them.
 */
import type { Budget } from "../../../logic/budget.js";
import { and, implies, not, notEqual, or } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import type { Sort } from "../../../logic/sorts.js";
import { nil, type Term } from "../../../logic/terms.js";
import type { Stack } from "../stack.js";
import { type Edge, emptinessOf, namedLocations } from "./atoms.js";
import { mayOverlap, type Region, regionsOf } from "./regions.js";
import type { Membership } from "./sharing.js";

/** A true membership, with its region if the set is one. */
export interface RegionMembership extends Membership {
  readonly region?: Region;
}

/** A member of a segment's region is not nil, needs a step, and obeys the guards on the spine. */
export function factsOfMember({ point, literal }: Membership, region: Region): Term {
  const { edge } = region;
  const avoided = edge.kind === "segment" && region === regionsOf(edge)[0] ? edge.avoided : [];
  const facts = [nil(point.sort), ...avoided].map((other) => notEqual(point, other));
  return and([not(emptinessOf(edge)), ...facts].map((fact) => implies(literal, fact)));
}

export class Allocation {
  /** Clauses that hold in every model of the left side, and not on this stack. */
  readonly violations: Term[] = [];
  /** By the value of the point, and one for each set. */
  private readonly claims = new Map<Term, RegionMembership[]>();
  private readonly claimsBySet = new Map<Term, RegionMembership[]>();

  constructor(
    readonly stack: Stack,
    edges: readonly Edge[],
    memberships: readonly RegionMembership[],
    budget: Budget,
  ) {
    for (const edge of edges) {
      budget.tick();
      if (this.isEmpty(edge)) continue;

      const [region] = regionsOf(edge);
      const literal = not(emptinessOf(edge));
      for (const point of namedLocations(edge))
        this.add({ point, set: region.set, literal, region });
    }

    for (const membership of memberships) {
      budget.tick();
      if (stack.holds(membership.literal)) this.add(membership);
    }
    for (const membership of memberships) {
      budget.tick();
      if (!stack.holds(membership.literal)) this.deny(membership);
    }
  }

  isEmpty(edge: Edge): boolean {
    return edge.kind === "segment" && this.stack.holds(edge.emptiness);
  }

  claimsAt(location: Term): readonly RegionMembership[] {
    return this.claims.get(this.stack.valueOf(location)) ?? [];
  }

  /** One term for each member. */
  pointsIn(set: Term): Term[] {
    return this.claimsBySet.get(set)?.map(({ point }) => point) ?? [];
  }

  /** The edge that starts at the location and allocates it in this layer. */
  ownerOf(location: Term, layer: Sort): Edge | undefined {
    const claim = this.claimsAt(location).find(({ region }) =>
      region?.block.contents.includes(layer),
    );
    const edge = claim?.region?.edge;
    return edge && this.stack.areEqual(edge.source, location) ? edge : undefined;
  }

  private add(claim: RegionMembership): void {
    const { point, set, region } = claim;
    const earlier = this.claimsAt(point);
    if (earlier.some((other) => other.set === set && other.region === region)) return;

    const conflicting = earlier.findLast((other) => {
      return region && other.region && !mayOverlap(region, other.region);
    });
    if (conflicting !== undefined) this.forbid(conflicting, point, claim.literal);

    entryOf(this.claims, this.stack.valueOf(point), () => []).push(claim);
    entryOf(this.claimsBySet, set, () => []).push(claim);
  }

  private deny({ point, set, literal }: Membership): void {
    const claim = this.claimsAt(point).find((other) => other.set === set);
    if (claim !== undefined) this.forbid(claim, point, not(literal));
  }

  private forbid(claim: RegionMembership, point: Term, literal: Term): void {
    this.violations.push(or([not(claim.literal), notEqual(claim.point, point), not(literal)]));
  }
}
