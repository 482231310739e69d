import type { Term } from "../logic/terms.js";
import type { TermContext } from "../syntax/generated/SmtLibParser.js";
import { normalizeSpacing, sourceOf } from "../syntax/tokens.js";
import type { WrittenTerm } from "./commands.js";

/** Few scripts ask for the text, so it is tidied on demand. The parse tree is not kept. */
export class SourceTerm implements WrittenTerm {
  private readonly source: string;

  constructor(
    readonly term: Term,
    node: TermContext,
  ) {
    this.source = sourceOf(node);
  }

  get text(): string {
    return normalizeSpacing(this.source);
  }
}
