// Axes for the charts that the browser draws. An axis has `ticks`, and `share(value)` says how far along it a value lies, from 0 to 1.
function logAxis(name, low, high) {
  const [from, to] = [Math.log10(low / 1.3), Math.log10(Math.max(high, 10 * low) * 1.3)];
  const step = Math.ceil((to - from) / 6);
  const ticks = [];
  for (let power = Math.ceil(from); power <= to; power += step) ticks.push(10 ** power);
  return { name, ticks, share: (value) => (Math.log10(Math.max(value, low)) - from) / (to - from) };
}

function linearAxis(name, low, high) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = decade * [1, 2, 5, 10].find((multiple) => (high - low) / (multiple * decade) <= 6);
  const ticks = Array.from({ length: 7 }, (_, place) => (Math.ceil(low / step) + place) * step);
  return { name, ticks: ticks.filter((tick) => tick <= high), share: (value) => (value - low) / (high - low) };
}

// `marks(x, y)` makes the contents, given the functions from values to pixels. What is off an axis lies on its edge.
function plot(label, across, up, height, marks) {
  const width = 380;
  const longest = Math.max(...up.ticks.map((tick) => decimal(tick).length), 2);
  const [left, right, top, bottom] = [28 + 7 * longest, width - 12, 8, height - 38];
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
      text(decimal(tick), { x: x(tick), y: bottom + 16 }),
    ]),
    up.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
      text(decimal(tick), { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }),
    ]),
    svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    text(across.name, { x: (left + right) / 2, y: height - 4 }),
    text(up.name, { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }),
    marks(x, y),
  );
}
