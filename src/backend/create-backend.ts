import type { SExpression } from "../logic/s-expression.js";
import type { Backend, BackendSettings } from "./backend.js";
import { Languages } from "./languages.js";

/** Most heap problems need no backend, so nothing is loaded, looked for or started before a check. */
export function createBackend(settings: BackendSettings): Backend {
  let loaded: Backend | undefined;
  const earlyOptions = new Map<string, SExpression>();

  const load = async (): Promise<Backend> => {
    const { Router } = await import("./routing.js");
    loaded ??= new Router(settings);

    for (const [keyword, value] of earlyOptions) loaded.setOption(keyword, value);
    earlyOptions.clear();
    return loaded;
  };

  return {
    languages: new Languages(settings),
    async check(assertions, budget, hints) {
      // The caller may change its list while this waits.
      const copy = [...assertions];
      return (loaded ?? (await load())).check(copy, budget, hints);
    },
    tryAll: async (...query) => (loaded ?? (await load())).tryAll(...query),
    setOption: (keyword, value) =>
      loaded ? loaded.setOption(keyword, value) : void earlyOptions.set(keyword, value),
    reset: () => (loaded ? loaded.reset() : earlyOptions.clear()),
    close: async () => loaded?.close(),
  };
}
