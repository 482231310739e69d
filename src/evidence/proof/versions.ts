/** The versions of the proof format. A released one gains no rule, so saved proofs keep their meaning. */

/** Version 2 adds overlays and opaque atoms, and version 3 shares. */
export const VERSIONS = [1, 2, 3, 4] as const;

export type Version = (typeof VERSIONS)[number];

export const LATEST_VERSION: Version = 4;

/** The tags of the steps and clauses that version 4 adds. A proof that has one is printed in it. */
export const TAGS_SINCE_4: ReadonlySet<string> = new Set(["flag", "footprints"]);

export function isVersion(number: number): number is Version {
  return VERSIONS.some((version) => version === number);
}
