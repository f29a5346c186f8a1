// What the views share. Each one's own script adds its controls, and its function to `views`.

const $ = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const data = JSON.parse($("data").textContent);
const solvers = data.solvers.map((solver, index) => ({ ...solver, index }));
const solverOf = (label) => solvers.find((solver) => solver.label === label);
const state = { view: "", large: "", hidden: new Set() }; // and the value of each control, by its id
const defaults = { large: "" }; // of what the address keeps by name
const views = {}; // by an element's id, the function that fills it

// The rows of one of the views' tables, as a function of the values in the columns `keys`.
function lookup(name, ...keys) {
  const [columns, ...rows] = data[name], found = new Map();
  for (const values of rows) {
    const row = Object.fromEntries(columns.map((column, i) => [column, values[i]]));
    const key = JSON.stringify(keys.map((column) => row[column]));
    found.get(key)?.push(row) ?? found.set(key, [row]);
  }
  return (...values) => found.get(JSON.stringify(values)) ?? [];
}

const rivals = solvers.filter((solver) => !solver.reference && !solver.quoted);
const reference = solvers.find((solver) => solver.reference);
const titles = Object.fromEntries(data.problems.map((problem) => [problem.function, problem.about]));
const standings = lookup("ranking", "dimension", "group", "solver");

// What the switches choose. A scope is one dimension, or a whole collection, which has none.
const { scopes } = data;
const here = () => scopes.find(({ dimension }) => dimension === +state.dimension) ?? scopes[0];
const group = () => data.groups[state.group ?? 0];
const choice = () => +(state["rank-budget"] ?? 0);
const rankBudget = () => data.budgets[choice()][here().dimension];
const functions = () => group().functions;
const problemsHere = () => data.problems.filter((p) => [null, p.dimension].includes(here().dimension) && functions().includes(p.function));
const functionsHere = () => problemsHere().map((problem) => problem.function);
const inGroup = (rows, solver) => rows(here().dimension, group().title, solver.label);
const onFunction = (rows, solver, f, { dimension } = here()) => rows(dimension, f, solver.label);
const atBudget = (rows) => rows.find((row) => row.budget === rankBudget());
const standing = (solver) => atBudget(inGroup(standings, solver));
const byRank = (list) => [...list].sort((a, b) => (standing(a)?.rank ?? 1e9) - (standing(b)?.rank ?? 1e9));

const shown = () => solvers.filter((solver) => !solver.quoted && (solver.reference ? state.reference : !state.hidden.has(solver.index)));
const shownRivals = () => shown().filter((solver) => !solver.reference);
const layered = () => shown().sort((a, b) => b.reference - a.reference); // best 2009 lies beneath
// A label, which breaks only at a space or after a comma.
const wrapped = (words, mark) => html("span", { class: "name" },
  words.split(/(?<=,)|( )/).filter(Boolean).map((piece) => (piece === " " ? piece : [html("span", {}, piece), html("wbr")])), mark);
const titled = (node, title) => Object.assign(node, title ? { title } : {});
// Only the report's own solvers have a `name`, which may be shorter than their label.
const named = (solver) => {
  const { label, name = label } = solver;
  return [key(solver), titled(wrapped(name), name !== label && label)];
};
const layer = (solver, ...children) => svg("g", { "data-solver": solver.index }, children);
const remark = (words) => html("p", { class: "about" }, words);
const table = (attributes, head, body) =>
  html("table", attributes, html("thead", {}, head), html("tbody", {}, body));
const row = (solver, ...cells) =>
  html("tr", { class: solver.reference ? "reference" : solver.label === data.subject ? "subject" : null }, html("th", { scope: "row" }, named(solver)), cells);

function tip(event, heading, lines) {
  const box = $("tip");
  const entries = lines.map(([solver, value]) => html("div", {}, html("span", {}, named(solver)), value));
  box.replaceChildren(html("b", {}, heading), ...entries);
  box.hidden = false;
  const fits = event.clientX + 16 + box.offsetWidth < innerWidth;
  box.style.left = `${Math.max(0, event.clientX + (fits ? 16 : -16 - box.offsetWidth))}px`;
  box.style.top = `${Math.max(0, Math.min(event.clientY + 12, innerHeight - box.offsetHeight - 8))}px`;
}

// Shows what `describe` gives while the pointer is on the node.
const pointed = (node, describe) =>
  filled(node, { pointermove: (event) => tip(event, ...describe()), pointerleave: () => ($("tip").hidden = true) }, []);

// Calls `describe` with the position in `xs` that is nearest to the pointer, and shows its answer.
function readout(chart, xs, describe) {
  const rule = svg("path", { stroke: SOFT, "stroke-width": 0.7 });
  filled(chart.node, {
    pointermove(event) {
      const at = event.clientX - chart.node.getBoundingClientRect().left;
      const distances = xs.map((x) => Math.abs(chart.X(x) - at));
      const nearest = distances.indexOf(Math.min(...distances));
      rule.setAttribute("d", `M${chart.X(xs[nearest])} 6V${chart.node.clientHeight - 20}`);
      tip(event, ...describe(nearest));
    },
    pointerleave() {
      rule.removeAttribute("d");
      $("tip").hidden = true;
    },
  }, [rule]);
}

function put(id, ...children) {
  $(id).replaceChildren();
  filled($(id), {}, children);
}

function spotlight(solver) {
  const own = `[data-solver="${solver?.index}"]`;
  $("spotlight").textContent = !solver || state.hidden.has(solver.index) ? ""
    : `[data-solver]:not(${own}) { opacity: 0.15 } .crowded ${own} .band { display: inline }`;
}

// A legend that only names its solvers.
const legendOf = (list) => html("div", { class: "legend" }, list.map((solver) => html("span", {}, named(solver))));
const drawnIn = (node) => solvers.filter((solver) => node.querySelector(`[data-solver="${solver.index}"]`));

// The legend among the switches, which highlights and hides.
function legend() {
  return solvers.filter((solver) => solver.drawn && !solver.reference).map((solver) => html("button", {
    value: solver.index,
    click() {
      if (!state.hidden.delete(solver.index)) state.hidden.add(solver.index);
      spotlight(solver);
      change({});
    },
    pointerenter: (event) => event.pointerType === "mouse" && spotlight(solver),
    pointerleave: (event) => event.pointerType === "mouse" && spotlight(),
    focus: (event) => event.target.matches(":focus-visible") && spotlight(solver),
    blur: () => spotlight(),
  }, named(solver)));
}

const caption = ({ name, about }) => [html("b", {}, `${name} `), about];
const enlargers = new Map(); // by a panel's name in the address, the function that fills the dialog

// A small chart for each problem, which a click opens large. `draw` gets the problem and a size,
// whose height is `tall` if that is given.
function panels(id, items, draw, tall = 0) {
  const figures = items.map((item) => {
    const large = `${id}-${item.name}`;
    enlargers.set(large, () => {
      const width = Math.min(1000, innerWidth - 64), height = Math.max(tall, Math.min(0.7 * width, innerHeight - 220));
      const scope = scopeOf($(id).closest(".view"));
      put("large-title", caption(item), html("small", {}, $(id).dataset.shows, scope && `, ${scope}`));
      put("large-chart", draw(item, { width, height, margin: [10, 20, 28, 52], font: 13, label: $("large-title").textContent }));
      put("large-legend", legendOf(drawnIn($("large-chart"))));
    });
    return html("figure", { click: () => change({ large }, $("large")), title: "Enlarge" },
      html("figcaption", {}, html("button", {}, caption(item))));
  });
  $(id).classList.toggle("few", items.length < 7 || !!$(id).dataset.wide);
  put(id, figures);
  const width = Math.max(120, figures[0]?.clientWidth);
  const size = { width, height: tall || Math.round(0.7 * width), margin: [8, 10, 22, 36], font: 11 };
  items.forEach((item, i) => figures[i].append(draw(item, { ...size, label: figures[i].textContent })));
}

function drawLarge() {
  const enlarge = enlargers.get(state.large);
  if (!enlarge) {
    state.large = "";
    return $("large").close();
  }
  enlarge();
  $("large").append($("tip")); // else it would lie behind the dialog
  if (!$("large").open) $("large").showModal();
}

// A `Plot`, as the macro `plot` leaves it in the page.
function drawPlot(node) {
  const plot = JSON.parse(node.dataset.plot);
  const points = ({ x, y }) => x.map((at, i) => [at, y[i]]).filter(([at, v]) => at != null && v != null && (v > 0 || !plot.y.log));
  const drawn = plot.series.map((own) => ({ solver: solverOf(own.solver), kind: own.stroke, points: points(own) }))
    .filter(({ solver, points }) => points.length && (solver.reference ? state.reference : !state.hidden.has(solver.index)));
  node.replaceChildren();
  if (!drawn.length) return;
  const width = Math.max(240, Math.min(720, node.clientWidth)), joined = drawn.flatMap((own) => own.points);
  const axis = ({ title, log, shares, limits }, values, most) => {
    const [low, high] = limits ?? extent(values);
    return { place: (v) => v, ...(shares ? percentages(extent(values)[1]) : log ? logarithmic(low, Math.max(high, 2 * low), most, limits ? 0 : 0.04) : linear(low, high)), title };
  };
  const x = axis(plot.x, joined.map(([at]) => at), width / 70), y = axis(plot.y, joined.map(([, v]) => v), 6);
  const chart = frame({ width, height: Math.min(380, 0.75 * width), margin: [12, 16, 44, 66], font: 13, label: plot.title, x, y });
  const value = ({ kind, points }, at) => points.findLast(([place]) => (kind === "steps" ? place <= at : place === at))?.[1];
  for (const own of drawn) {
    const { solver, kind } = own, line = own.points.map(([at, v]) => [x.place(at), y.place(v)]);
    const path = kind === "steps" ? line.flatMap(([at, v], i) => [[at, line[i - 1]?.[1] ?? v], [at, v]]) : line;
    const every = kind === "joined" || kind === "points" ? 1 : Math.ceil(line.length / 4);
    chart.node.append(layer(solver, kind !== "points" && stroke(solver, chart.path(path), 2),
      line.map(([at, v], i) => (i + solver.index) % every === 0 && marker(solver, chart.X(at), chart.Y(v), 4))));
  }
  const places = [...new Set(joined.map(([at]) => at))].sort((a, b) => a - b);
  readout(chart, places.map(x.place), (i) => [
    `${plot.x.title}: ${worded(places[i], 4)}`,
    drawn.map((own) => [own.solver, value(own, places[i])]).filter(([, v]) => v != null).sort((a, b) => b[1] - a[1])
      .map(([solver, v]) => [solver, plot.y.shares ? percent(v) : worded(v, 4)]),
  ]);
  node.append(html("h3", {}, plot.title), chart.node);
}

// Keeps `state[id]` in the address, where it differs from `first`.
function remember(id, first) {
  state[id] = defaults[id] = first;
}

// Makes the menu, checkbox or search field `id`, if the page has it, set `state[id]`. Options are [value, words].
// An element with the attribute data-ID is shown only while the menu has that value.
function control(id, options, first) {
  const node = $(id);
  if (!node) return;
  if (options) put(id, options.map(([value, words]) => html("option", { value }, words)));
  const read = () => (node.type === "checkbox" ? node.checked : node.value);
  remember(id, first == null ? read() : String(first));
  node.oninput = () => change({ [id]: read() }, node.closest(".view"), node.type === "search" ? id : undefined);
}

// What a view shows: what the switches choose, or else what it keeps to although they were changed.
function scopeOf(view) {
  const ignores = (name) => view.dataset.ignores.split(" ").includes(name);
  const changed = (id) => state[id] !== defaults[id], { dimension, budget } = here(), said = [];
  if (dimension && !ignores("dimension")) said.push(`${dimension}-D`);
  if (changed("dimension") && ignores("dimension")) said.push("all dimensions");
  if (changed("group")) said.push(ignores("group") ? "all functions" : group().title);
  if (changed("rank-budget") && ignores("budgets")) said.push("whole trials");
  if (changed("rank-budget") && ignores("budget")) said.push(budget && !ignores("dimension") ? `after ${whole(budget)} evaluations` : "at the report's budget");
  if (changed("rank-by") && ignores("measure")) said.push("by the score");
  if (state.hidden.size && ignores("solvers")) said.push("all solvers");
  if (changed("reference") && ignores("reference")) said.push(`with ${reference.label}`);
  return said.join(" · ");
}

// Draws the views that are open, or only the one that is given.
function draw(only) {
  const within = (node) => (only ?? document).contains(node);
  for (const id of Object.keys(defaults).filter((id) => $(id)?.matches("input, select"))) {
    const property = $(id).type === "checkbox" ? "checked" : "value";
    if ($(id)[property] !== state[id]) $(id)[property] = state[id];
    if ($(id).options) for (const node of all(`[data-${id}]`)) node.hidden = node.getAttribute(`data-${id}`) !== String(state[id]);
  }
  for (const button of $("legend")?.children ?? []) button.setAttribute("aria-pressed", !state.hidden.has(+button.value));
  for (const node of all(".scope")) node.textContent = scopeOf(node.closest("[data-ignores]"));
  if (!only) enlargers.clear();
  for (const [id, drawView] of Object.entries(views)) if (within($(id)) && $(id).open !== false) drawView();
  for (const node of all(".view[open] .plot").filter(within)) if (!node.closest("[hidden]")) drawPlot(node);
  for (const node of all(".view[open] :is(.panels, .plot, .keyed)").filter(within)) {
    node.querySelector(":scope > .legend")?.remove();
    if (drawnIn(node).length) node.insertBefore(legendOf(drawnIn(node)), node.querySelector(":scope > :is(figure, svg)"));
  }
  markCutTables();
  drawLarge();
}

// A table that scrolls says so. Its names stay in sight, unless they would leave no room for the rest.
function markCutTables() {
  for (const node of all(".scroll")) node.classList.remove("cut", "pinned");
  const cut = all(".scroll").filter((node) => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1);
  const pinned = cut.filter((node) => node.querySelector("th[scope=row]")?.offsetWidth < 0.75 * node.clientWidth);
  for (const node of cut) node.classList.add("cut");
  for (const node of pinned) node.classList.add("pinned");
}

// On paper every view is open, and a wide table shrinks to fit.
function printing() {
  const closed = all("details:not([open], .screen)");
  for (const node of closed) node.open = true;
  document.body.classList.add("paper");
  draw();
  for (const node of all(".scroll.cut table")) {
    node.style.zoom = Math.min(1, (node.closest(".scroll").clientWidth - 8) / node.offsetWidth);
  }
  addEventListener("afterprint", () => {
    for (const node of closed) node.open = false;
    for (const node of all("table")) node.style.zoom = "";
    document.body.classList.remove("paper");
    draw();
  }, { once: true });
}

function start() {
  if ($("legend")) put("legend", legend());
  for (const node of all(".name")) if (!node.children.length) node.replaceWith(titled(wrapped(node.textContent), node.title));
  for (const node of all("header [data-choice] > *, p.notice:not(:has(*))")) {
    // No line may end at a label's hyphen.
    node.replaceChildren(...node.textContent.split(/(\S+-\S+)/).map((text, i) => (i % 2 ? html("span", { class: "word" }, text) : text)));
  }
  for (const node of all("[data-key]")) node.prepend(key(solverOf(node.dataset.key)));
  explainTerms();
  $("large").onclick = (event) => event.target.matches("dialog, button") && $("large").close();
  $("large").onclose = () => {
    if ($("large").open) return; // it has been opened again since
    document.body.append(Object.assign($("tip"), { hidden: true }));
    if (state.large) change({ large: "" }, $("large"));
  };
  // Escape, or a touch anywhere, clears a highlight and a tip.
  const clear = () => {
    spotlight();
    hideMeaning();
  };
  addEventListener("keydown", (event) => event.key === "Escape" && clear());
  addEventListener("pointerdown", clear);
  let drawnAt = innerWidth;
  addEventListener("resize", () => drawnAt !== (drawnAt = innerWidth) && draw());
  addEventListener("beforeprint", printing);
  watchAddress();
}
