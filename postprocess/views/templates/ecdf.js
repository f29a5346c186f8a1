// The runtime ECDF, and in one dimension the ranking beside it.

const ecdfs = lookup("ecdfs", "dimension", "group", "solver");
const curvesOf = (solver) => inGroup(ecdfs, solver)[0];
const budgetOf = (solver) => curvesOf(solver).budget;
const crowded = () => shown().length > 8;

function ranking() {
  const ranked = byRank(shown().filter(standing));
  const scored = rivals.some((s) => standing(s)?.share); // else all would have rank 1
  const unequal = rivals.some((s) => standing(s) && budgetOf(s) !== rankBudget());
  const estimate = (value, low, high, format) =>
    html("td", {}, format(value), low != null &&
      html("small", { style: crowded() && innerWidth > 640 ? "margin-left: 6px" : "display: block" },
        `${format(low).replace("%", "")}–${format(high).replace("%", "")}`));
  const head = ["Solver", "Rank", "Score", "Targets reached", ...(unequal ? ["At own budget"] : [])];
  return ranked.length > 0 && table({}, html("tr", {}, head.map((words) => html("th", {}, words))),
    ranked.map((solver) => {
      const s = standing(solver);
      return row(solver,
        html("td", { class: scored && s.rank === 1 ? "first" : null }, (s.own_budget ?? Infinity) < s.budget && html("span", { title: `Its own budget is ${whole(s.own_budget)}` }, "† "),
          scored && s.rank && html("span", { class: "rank" }, s.rank)),
        estimate(s.area, s.area_low, s.area_high, (x) => x.toFixed(3)), estimate(s.share, s.share_low, s.share_high, percent),
        unequal && html("td", {}, solver.reference ? "" : percent(s.share_at_own_budget)));
    }));
}

function ecdf(width) {
  const { dimension } = here(), grid = data.grids[scopes.indexOf(here())], budget = rankBudget() ?? grid.at(-1);
  const drawn = layered().filter(curvesOf);
  if (!drawn.length) return remark("No solver has data on these functions in this dimension.");
  const last = state.restarts ? grid.at(-1) : Math.max(budget, ...drawn.map(budgetOf), 2);
  const log = (evaluations) => Math.log10(evaluations / (dimension ?? 1));
  const xs = grid.filter((n) => n <= last).map(log);
  const curve = (solver) => curvesOf(solver)[state.restarts ? "restarted" : "shares"].slice(0, xs.length);
  const shares = percentages(Math.max(...drawn.map((solver) => curve(solver).at(-1))), "targets reached"), top = shares.range[1];
  const most = Math.max(16, Math.floor((0.42 * width - 46) / 7.4)), half = Math.floor(most / 2);
  const cut = (label) => (label.length > most ? `${label.slice(0, half)}…${label.slice(1 - half)}` : label);
  const room = width > 520 ? 46 + 7.4 * Math.max(...drawn.map((s) => cut(s.name).length)) : 14;
  const height = Math.max(Math.min(crowded() ? 580 : 440, 0.8 * width), width > 520 ? 17 * drawn.length + 70 : 0);
  const chart = frame({
    width, height, margin: [12, room, 44, 58], font: 13, label: "Runtime distributions",
    x: { range: [log(1), log(last)], ticks: decades(log(1), log(last), width / 70), title: dimension ? `evaluations / dimension, ${dimension}-D` : "evaluations" },
    y: shares,
  });
  const { node, X, Y, path } = chart, edge = X(log(last));
  if (budget < last) {
    const x = X(log(budget));
    filled(node, {}, [
      svg("rect", { x, y: Y(top), width: edge - x, height: Y(0) - Y(top), fill: INK, opacity: 0.04 }),
      svg("text", { x: edge - 6, y: Y(0) - 7, "text-anchor": "end", fill: SOFT, "font-size": 12 }, edge - x > 72 && "not ranked"),
    ]);
  }
  const order = [...drawn].sort((a, b) => curve(b).at(-1) - curve(a).at(-1));
  const heights = spread(order.map((solver) => Y(curve(solver).at(-1))), 17, Y(top), Y(0));
  for (const solver of drawn) {
    const ys = curve(solver), end = grid.indexOf(budgetOf(solver));
    // Steps where the grid holds every evaluation; beyond, it only samples the curve.
    const steps = ys.flatMap((y, i) => [[xs[i], grid[i] - grid[i - 1] === 1 ? ys[i - 1] : y], [xs[i], y]]);
    const solid = state.restarts || end < 0 ? xs.length : end + 1;
    const every = Math.max(2, Math.round(xs.length / 6)), y = heights[order.indexOf(solver)];
    node.append(layer(solver,
      stroke(solver, path(steps.slice(0, 2 * solid)), 2.2),
      svg("path", { d: path(steps.slice(2 * solid - 1)), stroke: solver.colour, fill: "none", "stroke-dasharray": "1 4" }),
      ys.slice(0, solid - 1).map((v, i) => v > 0 && (i + 3 * solver.index) % every === 0 && marker(solver, X(xs[i]), Y(v), 4.4)),
      end >= 0 && svg("path", {
        class: "budget", d: `M${X(xs[end]) - 6} ${Y(ys[end]) - 6}l12 12m0-12l-12 12`,
        stroke: solver.colour, "stroke-width": 2.4,
      }),
      width > 520 && [
        svg("path", { d: `M${edge + 8} ${Y(ys.at(-1))}L${edge + 24} ${y}`, stroke: solver.colour }),
        marker(solver, edge + 29, y, 4.2),
        svg("text", { x: edge + 39, y: y + 4.5, fill: solver.reference ? SOFT : INK }, cut(solver.name)),
      ]));
  }
  readout(chart, xs, (i) => [
    `${whole(grid[i])} evaluations`,
    [...drawn].sort((a, b) => curve(b)[i] - curve(a)[i]).map((s) => [s, percent(curve(s)[i])]),
  ]);
  return node;
}

views.runtimes = () => {
  if ($("split")) {
    $("common").textContent = whole(rankBudget());
    $("split").classList.toggle("stacked", crowded() || shown().some((solver) => solver.name.length > 24));
    put("ranking", ranking());
  }
  put("ecdf");
  put("ecdf", ecdf(Math.max(240, $("ecdf").clientWidth)));
};
$("save").onclick = () => {
  const picture = new XMLSerializer().serializeToString($("ecdf").lastChild).replace(/var\(--\w+, (#\w+)\)/g, "$1");
  const href = URL.createObjectURL(new Blob([picture], { type: "image/svg+xml" }));
  html("a", { href, download: here().dimension ? `ecdf-${here().dimension}D.svg` : "ecdf.svg" }).click();
};
control("restarts");
