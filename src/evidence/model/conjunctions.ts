/**
 * `and`, `sep` and `wsep`. The operands are matched one after another, depth first, each in the
 * room that the earlier ones leave. The three differ only in that room and in how matches join.
 */
import type { Recursion } from "../../logic/recursion.js";
import type { Term } from "../../logic/terms.js";
import { assume } from "./constraints.js";
import { includes, type Region, without } from "./heap.js";
import {
  type Interval,
  keyOfMatch,
  type Match,
  type Matching,
  narrowed,
  type Request,
  settles,
} from "./matches.js";
import { cheapestPosition } from "./schedule.js";
import type { Scope } from "./scope.js";
import type { ShapeOf } from "./shapes.js";

interface Conjunction {
  /** Where the next operand may lie. */
  room(sofar: Match, isLast: boolean): Interval;
  join(sofar: Match, next: Match): Match;
}

/** Both operands hold on one region. */
const SHARING: Conjunction = { room: (sofar) => sofar, join: (_, next) => next };

/** `claimed` gives the cells that a region denies to the other operands. */
function separating(request: Request, claimed: (region: Region) => Region): Conjunction {
  return {
    room: (sofar, isLast) => ({
      least: isLast ? without(request.least, sofar.most) : 0n,
      most: without(request.most, claimed(sofar.least)),
    }),
    join: (sofar, next) => ({
      least: sofar.least | next.least,
      most: without(sofar.most, claimed(next.least)) | next.most,
      scope: next.scope,
    }),
  };
}

export function* matchConjunction(
  matcher: Matching,
  shape: ShapeOf<"and" | "sep" | "wsep">,
  scope: Scope,
  request: Request,
): Recursion<Match[]> {
  if (shape.kind === "and") {
    const assumed = assume(scope, shape.pure);
    if (assumed === undefined) return [];

    const start = { least: request.least, most: request.most, scope: assumed };
    return yield* search(matcher, SHARING, { parts: shape.parts, sofar: start }, request);
  }

  const conjunction = separating(request, (region) => {
    return shape.kind === "sep" ? request.heap.slotsOf(region) : region;
  });
  const start = { least: 0n, most: 0n, scope };
  return yield* search(matcher, conjunction, { parts: shape.parts, sofar: start }, request);
}

interface Progress {
  readonly parts: readonly Term[];
  readonly sofar: Match;
}

function* search(
  matcher: Matching,
  conjunction: Conjunction,
  start: Progress,
  request: Request,
): Recursion<Match[]> {
  const pending = [start];
  const found: Match[] = [];
  let visited: Map<string, readonly Term[]> | undefined;

  for (let progress = pending.pop(); progress !== undefined; progress = pending.pop()) {
    const { parts, sofar } = progress;

    // Two paths can meet only after the search has branched.
    if (pending.length > 0) visited ??= new Map();
    if (visited !== undefined && isRepeated(progress, visited)) continue;

    if (parts.length === 0) {
      if (!includes(sofar.most, request.least)) continue;

      const match = { least: sofar.least | request.least, most: sofar.most, scope: sofar.scope };
      if (settles(request, match)) return [match];
      found.push(match);
      continue;
    }

    const room = conjunction.room(sofar, parts.length === 1);
    if (!includes(room.most, room.least)) continue;

    const position = cheapestPosition(parts, sofar.scope);
    const rest = parts.toSpliced(position, 1);
    const inner = narrowed(request, room, rest.length === 0 && room.least === room.most);

    for (const next of yield* matcher.match(parts[position], sofar.scope, inner)) {
      pending.push({ parts: rest, sofar: conjunction.join(sofar, next) });
    }
  }
  return found;
}

function isRepeated({ parts, sofar }: Progress, visited: Map<string, readonly Term[]>): boolean {
  const key = `${parts.length} ${keyOfMatch(sofar)}`;
  const earlier = visited.get(key);

  visited.set(key, parts);
  return earlier?.every((part, position) => part === parts[position]) ?? false;
}
