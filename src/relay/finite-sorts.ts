import type { TextCommand } from "./command.js";

/** A binder, unless all its variables have built-in scalar sorts; or a constant array. */
const BOUNDING =
  /\(\s*(?:forall|exists|lambda)\s*\((?!(?:\s*\((?:[^\s()|]+|\|[^|]*\|)\s+(?:Int|Real|Bool|String|\(_ BitVec \d+\))\))+\s*\))|\(\s*as\s+const\s/;

/** Whether a command of the backend's may force a declared sort to be finite. A location sort is not. */
export function mayBoundDeclaredSort({ isOwn, text }: TextCommand): boolean {
  return !isOwn && BOUNDING.test(text);
}
