// Summarises and prints measurements.

export function median(values) {
  const sorted = values.toSorted((first, second) => first - second);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export function showTime(seconds) {
  if (seconds >= 1) return `${seconds.toFixed(1)} s`;
  return `${seconds >= 0.01 ? Math.round(seconds * 1000) : (seconds * 1000).toFixed(2)} ms`;
}

/** "1.5 × `node -e 0` (60 ms, 40 ms)" */
export function showRatio(seconds, baseline, name) {
  const ratio = Number((seconds / baseline).toPrecision(2));
  return `${ratio} × ${name} (${showTime(seconds)}, ${showTime(baseline)})`;
}
