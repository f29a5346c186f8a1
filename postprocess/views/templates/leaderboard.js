// The leaderboard. It follows the page's dimension, and has a solver, a search and an order of its own.

const BEST = 10, NEIGHBOURS = 2, RIVALS = 3, ARCHIVED = "#8793a6";
// The look of a solver that --only keeps out of the other views.
const unshown = (label, i) => ({ label, colour: INK, marker: Object.keys(MARKERS)[i % Object.keys(MARKERS).length], line: ":" });
const { names, contests } = data.board;
for (const contest of contests) {
  contest.places = contest.places.map(([name, rank, marks, budget, areas, share, shareWords, shareRank], index) => {
    const [label, source, year, compare] = names[name], archived = source === "archive";
    const solver = archived ? null : (solverOf(label) ?? unshown(label, name));
    const profile = contest.profiles.find((p) => p.place === index);
    return { index, label, year, compare, archived, solver, profile, rank, marks, budget, areas, share, shareWords, shareRank };
  });
  contest.yours = contest.places.filter((place) => place.profile);
  contest.size = contest.places.filter((place) => place.archived).length + 1;
}

const contest = () => contests.find((c) => c.dimension === here().dimension);
const chosen = () => [state["board-solver"], contest().subject].map((label) => contest().yours.find((p) => p.label === label)).find(Boolean);
const endings = new Intl.PluralRules("en", { type: "ordinal" });
const ordinal = (n) => n + ({ one: "st", two: "nd", few: "rd" }[endings.select(n)] ?? "th");
const colour = (place) => place.solver?.colour ?? ARCHIVED;
const fixed = (area) => area.toFixed(3);
const evaluations = (n) => (n < 100 ? n.toFixed(1) : n < 1e6 ? whole(n) : n.toExponential(1).replace("+", ""));
const error = (target) => power(Math.round(Math.log10(target)));

// The ranks are those of the archive with the chosen solver alone, so no other solver has one.
function rankOf(place, rank = place.rank, value = (p) => p.areas[0]) {
  if (place.archived) return rank + (value(chosen()) > value(place));
  if (place !== chosen()) return null;
  return value(place) ? rank : "last";
}
const shareRankOf = (place) => rankOf(place, place.shareRank, (p) => p.share);

function title(place) {
  const why = [place.marks.includes("†") && `Its budget was about ${whole(place.budget)} evaluations.`,
    place.marks.includes("○") && "It starts at the origin."];
  const marks = place.marks ? html("span", { class: "marks", title: why.filter(Boolean).join(" ") }, `\u00a0${place.marks}`) : null;
  return [place.solver && key(place.solver), wrapped(place.solver?.name ?? place.label, marks)];
}

// Every area on one axis: a tick for each archived data set, and the user's solvers above them.
function strip(width) {
  const { places, yours } = contest(), own = chosen();
  const most = Math.max(0.01, own.profile.parts[0].area_high ?? 0, ...places.map((p) => p.areas[0]));
  const step = [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5].find((s) => (most / s) * 64 < width);
  const ticks = Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => [i * step, String(+(i * step).toFixed(3))]);
  const chart = frame({
    width, height: 84, margin: [24, 14, 22, 14], font: 12, label: "The ERT scores of all data sets",
    x: { range: [0, 1.02 * most], ticks }, y: { range: [0, 1], ticks: [] },
  });
  const at = (place) => chart.X(place.areas[0]), { area_low: low, area_high: high } = own.profile.parts[0];
  const anchor = at(own) < width / 3 ? "start" : at(own) > (2 * width) / 3 ? "end" : "middle";
  filled(chart.node, {}, [
    places.filter((p) => !p.profile).map((p) =>
      svg("path", { d: `M${at(p)} 42V62`, stroke: colour(p), "stroke-width": p.archived ? 1.5 : 4, opacity: p.archived ? 0.55 : 1 })),
    low != null && svg("rect", { x: chart.X(low), y: 24, width: chart.X(high) - chart.X(low), height: 38, fill: colour(own), opacity: 0.16 }),
    svg("path", { d: `M${at(own)} 30V62`, stroke: colour(own), "stroke-width": 2 }),
    yours.map((p) => marker(p.solver, at(p), 30, p === own ? 6.5 : 4.5)),
    svg("text", { x: at(own) + { start: -7, middle: 0, end: 7 }[anchor], y: 15, "text-anchor": anchor, fill: INK, "font-weight": 600 }, `ERT score ${fixed(own.areas[0])}`),
  ]);
  readout(chart, places.map((p) => p.areas[0]), (i) => [`${places[i].label}: ${fixed(places[i].areas[0])}`, []]);
  return [legendOf(yours.map((p) => p.solver)), chart.node];
}

function columns() {
  const { groups } = contest();
  return [
    { id: "rank", words: "Rank", value: (p) => p.index },
    { id: "name", words: "Data set", class: "left", value: (p) => p.label.toLowerCase() },
    { id: "year", words: "Year", class: "year", value: (p) => -(p.year || 9999), falling: true },
    ...groups.map((words, g) => ({ id: g ? words : "area", words: g ? words : "ERT score", class: g ? null : "left", value: (p) => (g ? -p.areas[g] : p.index), falling: true })),
  ].toSpliced(4, 0, { id: "share", words: "Share (rank)", value: (p) => -p.share, falling: true });
}

const sortedBy = () => columns().find((c) => c.id === state["board-sort"]) ?? columns()[3];

// At first, the best and the chosen solver's neighbours in the table's order; a search shows all its matches.
function standingsTable() {
  const { places, groups } = contest(), column = sortedBy(), reversed = state["board-reversed"], unfolded = state["board-all"];
  const sign = reversed ? -1 : 1, { value } = column;
  const sorted = [...places].sort((a, b) => sign * ((value(a) > value(b)) - (value(a) < value(b))));
  const words = state["board-search"].toLowerCase().split(/\s+/).filter(Boolean);
  const archived = sorted.filter((p) => p.archived);
  const before = sorted.slice(0, sorted.indexOf(chosen())).filter((p) => p.archived).length;
  const near = (p, i = archived.indexOf(p)) => i < BEST || (i >= before - NEIGHBOURS && i < before + NEIGHBOURS);
  const visible = sorted.filter((p) => (words.length ? words.every((w) => `${p.label} ${p.year}`.toLowerCase().includes(w)) : unfolded || near(p)));
  $("board-count").textContent = visible.length ? `${visible.length} of ${places.length} rows` : "No row matches.";
  $("board-all").textContent = unfolded ? "Show the best and the nearest" : "Show all";
  $("board-all").hidden = words.length > 0 || sorted.every((p) => near(p));

  const tops = groups.map((_, g) => Math.max(...places.filter((p) => p.rank).map((p) => p.areas[g])));
  const full = places[0].areas[0] || 1;
  const head = html("tr", {}, columns().map((c) => html("th", {
    class: c.class, "aria-sort": c.id === column.id ? (!c.falling === !reversed ? "ascending" : "descending") : null,
  }, html("button", { "data-column": c.id, click: () => sortBy(c.id) }, c.words))));
  const gap = (count) => !words.length && count > 0 && html("tr", { class: "gap" }, html("td"),
    html("td", { colspan: groups.length + 3 }, html("button", { click: () => update({ "board-all": true }) }, `⋯ ${count} more`)));
  const line = (p) => html("tr", { class: p.profile ? "yours" : p.rank ? null : "reference" },
    html("td", {}, rankOf(p) ?? "–"),
    html("th", { scope: "row", class: "left", title: p.compare ? `--compare ${p.compare}` : null }, title(p)),
    html("td", { class: "year minor" }, p.year),
    html("td", { class: "area left" }, fixed(p.areas[0]),
      html("div", { class: "bar" }, html("i", { style: `width: ${(100 * p.areas[0]) / full}%; background: ${colour(p)}` }))),
    html("td", { class: "share" }, p.shareWords, shareRankOf(p) && html("small", {}, ` (${shareRankOf(p)})`)),
    p.areas.slice(1).map((area, g) => html("td", { class: p.rank && area > 0 && area === tops[g + 1] ? "top" : "minor" }, fixed(area))));
  const skipped = (i) => (i < visible.length ? sorted.indexOf(visible[i]) : sorted.length) - sorted.indexOf(visible[i - 1]) - 1;
  return table({}, head, [visible.map((p, i) => [gap(skipped(i)), line(p)]), gap(skipped(visible.length))]);
}

function sortBy(column) {
  update({ "board-sort": column, "board-reversed": column === sortedBy().id && !state["board-reversed"] });
  [...$("board-table").querySelectorAll("[data-column]")].find((b) => b.dataset.column === column).focus({ preventScroll: true });
}

function rankAgainstBudget(width) {
  const { budgets, budget, dimension, yours, size } = contest(), own = chosen();
  const xs = budgets.map((b) => Math.log10(b / dimension));
  const drawn = yours.toSorted((a, b) => (a === own) - (b === own));
  const step = [1, 2, 5, 10, 50, 100, 500].find((s) => size / s < 7);
  const ranks = new Set([1, ...Array.from({ length: Math.floor(size / step) }, (_, i) => (i + 1) * step)]);
  const chart = frame({
    width, height: 270, margin: [10, 14, 42, 52], font: 12, label: "Rank against budget",
    x: { range: [xs[0], xs.at(-1)], ticks: decades(xs[0], xs.at(-1), width / 70), title: "budget / dimension" },
    y: { range: [size + size / 40, 1 - size / 40], ticks: [...ranks].map((n) => [n, String(n)]), title: `rank of ${size}` },
  });
  chart.node.append(svg("path", { d: `M${chart.X(xs[budgets.indexOf(budget)])} 10V228`, stroke: SOFT, "stroke-dasharray": "2 3" }));
  for (const place of drawn) {
    const points = place.profile.ranks.map((rank, i) => [xs[i], rank]);
    chart.node.append(layer(place.solver, stroke(place.solver, chart.path(points), place === own ? 2.6 : 1.3),
      points.map(([x, y]) => marker(place.solver, chart.X(x), chart.Y(y), place === own ? 3.6 : 2.4))));
  }
  readout(chart, xs, (i) => [
    `${whole(budgets[i])} evaluations`,
    drawn.filter((p) => p.profile.ranks[i]).sort((a, b) => a.profile.ranks[i] - b.profile.ranks[i]).map((p) => [p.solver, p.areas[0] || budgets[i] > budget ? ordinal(p.profile.ranks[i]) : "last"]),
  ]);
  return [legendOf(drawn.map((p) => p.solver)), chart.node];
}

function byGroup() {
  const own = chosen(), { size } = contest();
  const at = (rank) => (100 * (size - rank)) / (size - 1), paint = `background: ${colour(own)}`;
  const head = html("tr", {}, html("th", {}, "Functions"), html("th", {}, `Rank of ${size}`), html("th", {}, "ERT score"), html("th"));
  return table({}, head, own.profile.parts.map(({ group, area, rank, rank_best: best, rank_worst: worst }) =>
    html("tr", {}, html("th", { scope: "row" }, group),
      html("td", {}, area ? html("b", {}, ordinal(rank)) : "last", area > 0 && best !== worst && html("small", {}, ` ${best}–${worst}`)),
      html("td", {}, fixed(area)),
      html("td", {}, html("div", { class: "track" },
        area > 0 && best != null && html("i", { style: `left: ${at(worst)}%; width: ${at(best) - at(worst)}%; opacity: 0.25; ${paint}` }),
        html("i", { class: "dot", style: `left: ${area ? at(rank) : 0}%; ${paint}` }))))));
}

function alike() {
  const { places } = contest(), found = chosen().profile.alike;
  if (!found.length) return remark("It has no ERT within the budget, so there is nothing to go by.");
  const head = html("tr", {}, ["Data set", "Year", "Rank", "Factor"].map((words) => html("th", {}, words)));
  return table({}, head, found.map(([i, factor]) => html("tr", {}, html("th", { scope: "row" }, title(places[i])),
    [places[i].year, rankOf(places[i]), factor.toFixed(2)].map((value) => html("td", {}, value)))));
}

function compare() {
  const { places } = contest(), own = chosen();
  const quoted = (text) => (/^[\w+.,=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  const flags = (heading, list) => list.length > 0 &&
    [html("small", {}, heading), html("pre", {}, list.map((p, i) => [i > 0 && " ", html("span", {}, `--compare ${quoted(p.compare)}`)]))];
  return [
    flags("The best", places.filter((p) => p.archived).slice(0, RIVALS)),
    flags("The next above", places.slice(0, own.index).filter((p) => p.archived).slice(RIVALS).slice(-1)),
    flags("The most alike", own.profile.alike.slice(0, 1).map(([i]) => places[i])),
  ];
}

function brokenRecords() {
  const { places, yours, usual } = contest(), holders = yours.filter((p) => p.profile.broken.length);
  const few = yours.filter((p) => p.profile.too_few.length).map((p) => p.label);
  const rule = few.length > 0 && remark(`A record takes ${usual} trials on its function, as most archived data sets have. Not judged where they have fewer: ${few.join(", ")}.`);
  if (!holders.length && rule) return rule;
  if (!holders.length) return remark(`${yours.length > 1 ? "None of your solvers breaks a" : "Your solver breaks no"} record in this dimension, on any target.`);
  const item = ([[f, target, holder, record], value]) => html("li", {}, html("b", {}, `f${f}`), target == null
    ? `: an ERT score of ${fixed(value)}, against ${fixed(record)} of ${places[holder].label}`
    : ` to ${error(target)}: an ERT of ${evaluations(value)}, against ${evaluations(record)} of ${places[holder].label}`);
  return holders.map(({ label, profile: { broken } }) =>
    html("details", { class: "notice good", open: label === chosen().label && broken.length < 9 ? "" : null },
      html("summary", {}, html("b", {}, `${label} breaks ${broken.length} record${broken.length > 1 ? "s" : ""}`),
        `, on ${[...new Set(broken.map(([[f]]) => `f${f}`))].join(", ")}`),
      html("ul", {}, broken.map(item)))).concat(rule || []);
}

function records() {
  const { places, functions, highest, hardest } = contest(), own = chosen();
  const holder = (record) => html("td", { class: "left" }, record ? title(places[record[2]]) : "–");
  const head = html("tr", {}, ["Function", `Rank of ${own.label}`, "Its ERT score", "Highest ERT score"].map((words) => html("th", {}, words)),
    html("th", { class: "left" }, "Held by"), html("th", {}, "Lowest ERT"), html("th", { class: "left" }, "Held by"));
  return table({}, head, functions.map((f, i) => {
    const area = own.profile.areas[i], beaten = !own.profile.too_few.includes(f) && area > (highest[f]?.[3] ?? 0);
    return html("tr", { class: beaten ? "yours" : null },
      html("th", { scope: "row", title: titles[f] }, `f${f} `, html("small", {}, titles[f])),
      html("td", {}, beaten && "★ ", area ? ordinal(own.profile.function_ranks[i]) : "–"), html("td", {}, fixed(area)),
      html("td", {}, highest[f] && fixed(highest[f][3])), holder(highest[f]),
      html("td", {}, hardest[f] && [evaluations(hardest[f][3]), html("small", {}, ` to ${error(hardest[f][1])}`)]), holder(hardest[f]));
  }));
}

function otherLeader() {
  const { yours, dimension, budget } = contest(), [best] = yours;
  const first = yours.filter((p) => standings(dimension, data.groups[0].title, p.label).some((s) => s.budget === budget && s.rank === 1));
  return first.length > 0 && first.every((p) => p.areas[0] < best.areas[0]) && html("p", { class: "notice good" },
    `${best.label} is your best here and ${first[0].label} in the ranking, since the ERT score charges for unsuccessful trials and counts other targets.`);
}

function drawBoard() {
  $("board-body").hidden = !contest();
  $("board-scope").textContent = contest() ? `After ${whole(contest().budget)} evaluations` : "";
  if (!contest()) return put("board-headline", remark("No archived data set has these functions in this dimension."));
  const [headline, detail] = chosen().profile.headline;
  for (const option of $("board-solver").options) option.disabled = !contest().yours.some((p) => p.label === option.value);
  put("board-leaders", otherLeader());
  $("board-solver").value = chosen().label;
  put("board-headline", html("b", {}, headline), html("span", {}, detail));
  put("board-strip", strip(Math.max(240, $("board-strip").clientWidth)));
  put("board-table", standingsTable());
  put("board-plot", rankAgainstBudget(Math.max(240, $("board-plot").clientWidth)));
  put("board-groups", byGroup());
  put("board-alike", alike());
  put("board-compare", compare());
  put("board-broken", brokenRecords());
  put("board-records", records());
}

// Changes the table, and keeps it where it was scrolled to sideways.
function update(changes) {
  const { scrollLeft } = $("board-table");
  change(changes, $("leaderboard"));
  $("board-table").scrollLeft = scrollLeft;
}

control("board-search");
remember("board-sort", "area");
remember("board-reversed", false);
remember("board-all", false);
$("board-all").onclick = () => update({ "board-all": !state["board-all"] });
const labels = new Set(contests.flatMap((c) => c.yours.map((place) => place.label)));
control("board-solver", [...labels].map((label) => [label, label]), contests[0].subject);
views.leaderboard = drawBoard;
