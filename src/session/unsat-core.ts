/**
 * Unsatisfiable cores by deletion, which works for every theory. Blocks of halving size are dropped
 * while the rest stays refuted, so a small core among many candidates costs few checks.
 */
export async function shrinkCore<Candidate>(
  candidates: readonly Candidate[],
  isRefuted: (kept: readonly Candidate[]) => Promise<boolean>,
): Promise<readonly Candidate[]> {
  let core = candidates;

  for (let size = core.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < core.length;) {
      const rest = core.toSpliced(start, size);
      if (await isRefuted(rest)) core = rest;
      else start += size;
    }
  }
  return core;
}
