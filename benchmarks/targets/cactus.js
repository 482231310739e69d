// A cactus plot as SVG: the solved problems in order of time, on a logarithmic scale.

const [WIDTH, HEIGHT] = [720, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, WIDTH - 30, 45, HEIGHT - 55];
const [INK, GRID, CURVE, FLOOR] = ["#333", "#ddd", "#1f6fb2", "#b2541f"];

function text(x, y, anchor, content, colour = INK) {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${content}</text>`;
}

function line(points, colour, style = "") {
  const path = points.map((point) => point.join(",")).join(" ");
  return `<polyline points="${path}" fill="none" stroke="${colour}" ${style}/>`;
}

function level(y, colour, style) {
  const ends = [LEFT, RIGHT].map((x) => [x, y]);
  return line(ends, colour, style);
}

function steps(first, last, step) {
  const length = Math.floor((last - first) / step) + 1;
  return Array.from({ length }, (_, index) => first + index * step);
}

/** One, two or five times a power of ten, for at most ten ticks. */
function tickStep(count) {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(count)) - 1);
  return [1, 2, 5, 10].map((factor) => factor * unit).find((step) => count / step <= 10);
}

export function cactusPlot(attempts, nodeStart) {
  const solved = attempts.filter(({ outcome }) => outcome === "solved");
  const times = solved.map(({ seconds }) => seconds).sort((first, second) => first - second);
  const lowest = Math.floor(Math.log10(Math.min(nodeStart, times[0] ?? nodeStart)));
  const highest = Math.max(lowest + 1, Math.ceil(Math.log10(times.at(-1) ?? nodeStart)));

  const between = (from, to, share) => Number((from + (to - from) * share).toFixed(1));
  const x = (count) => between(LEFT, RIGHT, count / attempts.length);
  const y = (seconds) => between(BOTTOM, TOP, (Math.log10(seconds) - lowest) / (highest - lowest));

  const timeAxis = steps(lowest, highest, 1).flatMap((power) => {
    const seconds = Number(`1e${power}`);
    return [level(y(seconds), GRID), text(LEFT - 8, y(seconds) + 4, "end", `${seconds} s`)];
  });
  const countAxis = steps(0, attempts.length, tickStep(attempts.length)).flatMap((count) => {
    const ends = [TOP, BOTTOM].map((end) => [x(count), end]);
    return [line(ends, GRID), text(x(count), BOTTOM + 20, "middle", count)];
  });
  const curve = times.map((seconds, index) => [x(index + 1), y(seconds)]);
  const title = `${times.length} of ${attempts.length} problems solved, a process a file`;

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...timeAxis,
    ...countAxis,
    level(y(nodeStart), FLOOR, 'stroke-dasharray="5 4"'),
    text(RIGHT - 6, y(nodeStart) + 16, "end", "node -e 0", FLOOR),
    line(curve, CURVE, 'stroke-width="2"'),
    text(WIDTH / 2, 25, "middle", title),
    text(WIDTH / 2, HEIGHT - 12, "middle", "Problems solved within that time each"),
    "</svg>\n",
  ].join("\n");
}
