// Axes for the charts that the browser draws. An axis has `ticks`, and a way to `write` them.
// Its `share(value)` says how far along it a value lies, from 0 to 1.
function logAxis(name, low, high) {
  const [from, to] = [Math.log10(low / 1.3), Math.log10(Math.max(high, 10 * low) * 1.3)];
  const step = Math.ceil((to - from) / 6);
  const ticks = [];
  for (let power = Math.ceil(from); power <= to; power += step) ticks.push(10 ** power);
  return { name, ticks, write: decimal, share: (value) => (Math.log10(Math.max(value, low)) - from) / (to - from) };
}

// The distance of `values` from `centre`, relative to max(1, |centre|). A step of the grid is a factor of 10 either way,
// from 0.01% to 100%, and the scale is linear inside the first step. So a small gap is as plain as a large one.
function distanceAxis(name, centre, values) {
  const FIRST_STEP = 1e-4;
  const MOST_STEPS = 5;
  const size = Math.max(1, Math.abs(centre));
  const stepsOf = (value) => {
    const distance = Math.abs(value - centre) / size / FIRST_STEP;
    const steps = distance < 1 ? distance : Math.min(1 + Math.log10(distance), MOST_STEPS);
    return Math.sign(value - centre) * steps;
  };
  const [least, most] = extent([-1, 1, ...values.map(stepsOf)]);
  const [low, high] = [Math.floor(least), Math.ceil(most)];
  const ticks = [];
  for (let step = low; step <= high; step++) ticks.push(centre + Math.sign(step) * size * FIRST_STEP * 10 ** (Math.abs(step) - 1));
  const write = (tick) => {
    if (tick === centre) return "0";
    return `${tick > centre ? "+" : "−"}${significant((100 * Math.abs(tick - centre)) / size, 1)}%`;
  };
  const margin = 0.3;
  return { name, ticks, write, share: (value) => (stepsOf(value) - low + margin) / (high - low + 2 * margin) };
}

// `marks(x, y)` makes the contents, given the functions from values to pixels. What is off an axis lies on its edge.
function plot(label, across, up, height, marks) {
  const width = 380;
  const longest = Math.max(...up.ticks.map((tick) => up.write(tick).length), 2);
  const [left, right, top, bottom] = [30 + 8 * longest, width - 12, 8, height - 38];
  const within = (share) => Math.min(Math.max(share, 0), 1);
  const toTenths = (pixels) => Number(pixels.toFixed(1));
  const x = (value) => toTenths(left + (right - left) * within(across.share(value)));
  const y = (value) => toTenths(bottom + (top - bottom) * within(up.share(value)));
  const text = (words, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, words);
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, class: "plot", role: "group", "aria-label": label },
    across.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${x(tick)} ${top}V${bottom}` }),
      text(across.write(tick), { x: x(tick), y: bottom + 16 }),
    ]),
    up.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
      text(up.write(tick), { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }),
    ]),
    svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    text(across.name, { x: (left + right) / 2, y: height - 4 }),
    text(up.name, { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }),
    marks(x, y),
  );
}
