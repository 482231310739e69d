import type { TextCommand } from "./command.js";

const SCALAR = String.raw`(?:Int|Real|Bool|String|\(_ BitVec \d+\))`;
const SCALAR_VARIABLES = String.raw`(?:\s*\((?:[^\s()|]+|\|[^|]*\|)\s+${SCALAR}\))+\s*\)`;

/** A binder or a constant array, unless it ranges over built-in scalar sorts alone. */
const BINDER = String.raw`[\s(](?:forall|exists|lambda)(?=[\s(;])(?!\s*\(${SCALAR_VARIABLES})`;
const CONSTANT_ARRAY = String.raw`[\s(]const(?=[\s(;])(?!\s\((?:Set ${SCALAR}|Array ${SCALAR} ${SCALAR})\))`;
const BOUNDING = new RegExp(`${BINDER}|${CONSTANT_ARRAY}`);

/** Whether a command of the backend's may force a declared sort to be finite. A location sort is not. */
export function mayBoundDeclaredSort(command: TextCommand): boolean {
  return !command.isOwn && command.matches(BOUNDING);
}
