/** The options of one session, which `set-option` changes and `reset` restores. */
import { InputError } from "../logic/diagnostics.js";
import { isForeignOption, normalKeyword } from "./foreign-options.js";
import type { Host } from "./host.js";
import { findOption, OPTION_ROWS, type Options } from "./options.js";

/** The value of each keyword, as it was written. */
export type ForeignOptions = ReadonlyMap<string, string>;

/** The rows of the table that the backend acts on, under the keywords that it knows. */
const BACKEND_KEYWORDS = [
  ["randomSeed", ":random-seed"],
  ["resourceLimit", ":rlimit"],
] as const;

export class OptionState {
  options: Options;
  private readonly foreign = new Map<string, string>();

  constructor(
    private readonly initial: Options,
    private readonly initialForeign: ForeignOptions,
    private readonly host: Pick<Host, "backend" | "open">,
  ) {
    this.options = initial;
  }

  reset(): void {
    this.options = this.initial;
    this.foreign.clear();
    this.host.backend.reset();

    for (const [keyword, text] of this.initialForeign) this.setForeign(keyword, text);
    for (const [name, keyword] of BACKEND_KEYWORDS) {
      if (this.options[name] !== 0) this.host.backend.setOption(keyword, `${this.options[name]}`);
    }
  }

  /** Whether the keyword is known. If `adopt` throws, the options stay as they were. */
  set(keyword: string, text: string, adopt?: (options: Options) => void): boolean {
    const option = findOption(OPTION_ROWS, normalKeyword(keyword));
    if (option === undefined) return this.setForeign(keyword, text);

    const value = option.syntax.read(text);
    if (value === undefined) {
      throw new InputError("bad-option", `${keyword} takes ${option.syntax.placeholder}`);
    }

    const [, backendKeyword] = BACKEND_KEYWORDS.find(([name]) => name === option.name) ?? [];
    if (backendKeyword !== undefined) this.host.backend.setOption(backendKeyword, text);
    if (option.name.endsWith("OutputChannel")) this.host.open(value as string);

    const options = { ...this.options, [option.name]: value };
    adopt?.(options);
    this.options = options;
    return true;
  }

  get(keyword: string): string | undefined {
    const normal = normalKeyword(keyword);
    const option = findOption(OPTION_ROWS, normal);
    return option?.syntax.print(this.options[option.name]) ?? this.foreign.get(normal);
  }

  private setForeign(keyword: string, text: string): boolean {
    if (!isForeignOption(keyword)) return false;
    if (text === "") throw new InputError("bad-option", `${keyword} takes a value`);

    this.foreign.set(normalKeyword(keyword), text);
    this.host.backend.setOption(keyword, text);
    return true;
  }
}
