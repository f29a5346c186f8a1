// What the views share. Each one's own script adds its controls, and its function to `views`.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const solvers = data.solvers.map((solver, index) => ({ ...solver, index }));
const solverOf = (label) => solvers.find((solver) => solver.label === label);
const state = { view: "", hidden: new Set() }; // and the value of each control, by its id
const defaults = {}; // of the controls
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
const named = (solver) => [key(solver), wrapped(solver.label)];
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

// The legend, and the solvers that it hides.
function legend() {
  return solvers.filter((solver) => solver.drawn && !solver.reference).map((solver) => html("button", {
    value: solver.index,
    click() {
      if (!state.hidden.delete(solver.index)) state.hidden.add(solver.index);
      spotlight(solver);
      change({});
    },
    pointerenter: (event) => event.pointerType === "mouse" && spotlight(solver),
    pointerleave: () => spotlight(),
  }, named(solver)));
}

// A small chart for each problem, which a click opens large. `draw` gets the problem and a size,
// whose height is `tall` if that is given.
function panels(id, items, draw, tall = 0) {
  const caption = ({ name, about }) => [html("b", {}, `${name} `), about];
  const large = (item) => {
    const width = Math.min(1000, innerWidth - 64), height = Math.max(tall, Math.min(0.7 * width, innerHeight - 220));
    put("large-title", caption(item), html("small", {}, $(id).dataset.shows, $(id).closest(".view").querySelector(".scope") && here().dimension && `, ${here().dimension}-D`));
    put("large-chart", draw(item, { width, height, margin: [10, 20, 28, 52], font: 13, label: $("large-title").textContent }));
    put("large-legend", solvers.filter((s) => $("large-chart").querySelector(`[data-solver="${s.index}"]`)).map((s) => html("span", {}, named(s))));
    $("large").append($("tip")); // else it would lie behind the dialog
    $("large").showModal();
  };
  const figures = items.map((item) => html("figure", { click: () => large(item), title: "Enlarge" },
    html("figcaption", {}, html("button", {}, caption(item)))));
  $(id).classList.toggle("few", items.length < 7 || !!$(id).dataset.wide);
  put(id, figures);
  const width = Math.max(120, figures[0]?.clientWidth);
  const size = { width, height: tall || Math.round(0.7 * width), margin: [8, 10, 22, 36], font: 11 };
  items.forEach((item, i) => figures[i].append(draw(item, { ...size, label: figures[i].textContent })));
}

// A `Plot`, as the macro `plot` leaves it in the page.
function drawPlot(node) {
  const plot = JSON.parse(node.dataset.plot);
  const points = ({ x, y }) => x.map((at, i) => [at, y[i]]).filter(([at, v]) => at != null && v != null && (v > 0 || !plot.y.log));
  const drawn = plot.series.map((own) => ({ solver: solverOf(own.solver), kind: own.stroke, points: points(own) }))
    .filter(({ solver, points }) => points.length && (solver.reference ? state.reference : !state.hidden.has(solver.index)));
  node.replaceChildren();
  if (!drawn.length) return;
  const width = Math.max(240, Math.min(720, node.clientWidth)), all = drawn.flatMap((own) => own.points);
  const axis = ({ title, log, shares, limits }, values, most) => {
    const [low, high] = limits ?? extent(values);
    return { place: (v) => v, ...(shares ? percentages(extent(values)[1]) : log ? logarithmic(low, Math.max(high, 2 * low), most, limits ? 0 : 0.04) : linear(low, high)), title };
  };
  const x = axis(plot.x, all.map(([at]) => at), width / 70), y = axis(plot.y, all.map(([, v]) => v), 6);
  const chart = frame({ width, height: Math.min(380, 0.75 * width), margin: [12, 16, 44, 66], font: 13, label: plot.title, x, y });
  const value = ({ kind, points }, at) => points.findLast(([place]) => (kind === "steps" ? place <= at : place === at))?.[1];
  for (const own of drawn) {
    const { solver, kind } = own, line = own.points.map(([at, v]) => [x.place(at), y.place(v)]);
    const path = kind === "steps" ? line.flatMap(([at, v], i) => [[at, line[i - 1]?.[1] ?? v], [at, v]]) : line;
    const every = kind === "joined" || kind === "points" ? 1 : Math.ceil(line.length / 4);
    chart.node.append(layer(solver, kind !== "points" && stroke(solver, chart.path(path), 2),
      line.map(([at, v], i) => (i + solver.index) % every === 0 && marker(solver, chart.X(at), chart.Y(v), 4))));
  }
  const places = [...new Set(all.map(([at]) => at))].sort((a, b) => a - b);
  readout(chart, places.map(x.place), (i) => [
    `${plot.x.title}: ${worded(places[i], 4)}`,
    drawn.map((own) => [own.solver, value(own, places[i])]).filter(([, v]) => v != null).sort((a, b) => b[1] - a[1])
      .map(([solver, v]) => [solver, plot.y.shares ? percent(v) : worded(v, 4)]),
  ]);
  node.append(html("h3", {}, plot.title), chart.node);
}

// Makes the menu or checkbox `id`, if the page has it, set `state[id]`. Options are [value, words].
// An element with the attribute data-ID is shown only while the menu has that value.
function control(id, options, first) {
  const node = $(id);
  if (!node) return;
  if (options) put(id, options.map(([value, words]) => html("option", { value }, words)));
  const read = () => (node.type === "checkbox" ? node.checked : node.value);
  state[id] = defaults[id] = first == null ? read() : String(first);
  node.onchange = () => change({ [id]: read() });
}

// The address holds the view that was opened last, and each choice that is not the default.
function change(changes) {
  Object.assign(state, changes);
  const changed = Object.keys(defaults).filter((id) => state[id] !== defaults[id]).map((id) => [id, state[id]]);
  const choices = new URLSearchParams([...changed, ...[...state.hidden].map((i) => ["hide", solvers[i].label])]);
  const hash = [state.view, String(choices)].filter(Boolean).join("&");
  history.replaceState(null, "", hash ? `#${hash}` : location.href.split("#")[0]);
  draw();
}

function follow() {
  const link = new URLSearchParams(location.hash.slice(1)), changes = {};
  for (const [id, value] of link) {
    if (!Object.hasOwn(defaults, id)) continue;
    if ($(id).type === "checkbox") changes[id] = value === "true";
    else if ([...$(id).options].some((option) => option.value === value)) changes[id] = value;
  }
  for (const solver of solvers) if (link.getAll("hide").includes(solver.label)) state.hidden.add(solver.index);
  const [[id, value] = []] = link, target = value === "" && $(id), view = target && target.closest(".view");
  if (view) view.open = true;
  change({ ...changes, view: target ? id : "" });
  if (target) target.scrollIntoView();
}

// Draws the views that are open.
function draw() {
  for (const id in defaults) {
    $(id)[$(id).type === "checkbox" ? "checked" : "value"] = state[id];
    if ($(id).options) for (const node of document.querySelectorAll(`[data-${id}]`)) node.hidden = node.getAttribute(`data-${id}`) !== String(state[id]);
  }
  for (const button of $("legend")?.children ?? []) button.setAttribute("aria-pressed", !state.hidden.has(+button.value));
  for (const [id, drawView] of Object.entries(views)) if ($(id) && $(id).open !== false) drawView();
  for (const node of document.querySelectorAll(".view[open] .plot")) if (!node.closest("[hidden]")) drawPlot(node);
  for (const node of document.querySelectorAll(".scroll")) node.classList.remove("cut");
  const cut = (node) => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1;
  for (const node of [...document.querySelectorAll(".scroll")].filter(cut)) node.classList.add("cut");
}

// On paper every view is open, and a wide table shrinks to fit.
function printing() {
  const closed = [...document.querySelectorAll("details:not([open], .screen)")];
  for (const node of closed) node.open = true;
  document.body.classList.add("paper");
  draw();
  for (const node of document.querySelectorAll(".scroll.cut table")) {
    node.style.zoom = Math.min(1, (node.closest(".scroll").clientWidth - 8) / node.offsetWidth);
  }
  addEventListener("afterprint", () => {
    for (const node of closed) node.open = false;
    for (const node of document.querySelectorAll("table")) node.style.zoom = "";
    document.body.classList.remove("paper");
    draw();
  }, { once: true });
}

function start() {
  if ($("legend")) put("legend", legend());
  for (const node of document.querySelectorAll(".name")) if (!node.children.length) node.replaceWith(wrapped(node.textContent));
  for (const node of document.querySelectorAll("header [data-choice] > *, p.notice:not(:has(*))")) {
    // No line may end at a label's hyphen.
    node.replaceChildren(...node.textContent.split(/(\S+-\S+)/).map((text, i) => (i % 2 ? html("span", { class: "word" }, text) : text)));
  }
  for (const node of document.querySelectorAll("[data-key]")) node.prepend(key(solverOf(node.dataset.key)));
  for (const view of document.querySelectorAll(".view")) {
    view.firstElementChild.onclick = (event) => {
      event.preventDefault();
      view.open = !view.open;
      change({ view: view.open ? view.id : "" });
    };
    view.ontoggle = () => view.open && view.querySelector(".panels:empty, .scroll:empty, .plot:empty") && draw(); // as by a search
  }
  $("large").onclick = (event) => event.target.matches("dialog, button") && $("large").close();
  $("large").onclose = () => document.body.append(Object.assign($("tip"), { hidden: true }));
  let drawnAt = innerWidth;
  addEventListener("resize", () => drawnAt !== (drawnAt = innerWidth) && draw());
  addEventListener("hashchange", follow);
  addEventListener("beforeprint", printing);
  follow();
}
