/**
 * SMT-LIB keeps the names that start with a dot for solvers. Dots before a built-in name, as in `.+`
 * or `.Set`, reach it even where the script has declared that name.
 */

/** With as many dots as set it apart from the user's names. */
export function escaped(name: string, isTaken: (name: string) => boolean): string {
  while (isTaken(name)) name = `.${name}`;
  return name;
}

export function withoutEscape(name: string): string {
  return name.startsWith(".") ? name.replace(/^\.+/, "") : name;
}
