// The address holds all of the page's state, so that a link shows the same and Back undoes a step.
// As in #spread&dimension=3&hide=de: the view opened last, then each choice that is not the default.

const folds = all(".view"), openAtFirst = folds.filter((view) => view.open);

function address() {
  const choices = new URLSearchParams([
    ...Object.keys(defaults).filter((id) => state[id] !== defaults[id]).map((id) => [id, state[id]]),
    ...[...state.hidden].map((i) => ["hide", solvers[i].label]),
    ...folds.filter((view) => view.open !== openAtFirst.includes(view) && view.id !== state.view).map((view) => [view.open ? "open" : "close", view.id]),
  ]);
  const hash = [state.view, String(choices)].filter(Boolean).join("&");
  return location.href.split("#")[0] + (hash && `#${hash}`);
}

// Takes a step. It draws only `view`, if that is given. Typing into one field is one step.
function change(changes, view, field) {
  Object.assign(state, changes);
  if (field && history.state?.field === field) history.replaceState({ field }, "", address());
  else if (address() !== location.href) history.pushState({ field }, "", address());
  draw(view);
}

// The choices that a link makes. Those that the page does not offer are left out.
function choicesOf(link) {
  const choices = {};
  for (const [id, value] of link) {
    if (!Object.hasOwn(defaults, id)) continue;
    if (typeof defaults[id] === "boolean") choices[id] = value === "true";
    else if (!$(id)?.options || [...$(id).options].some((option) => option.value === value)) choices[id] = value;
  }
  return choices;
}

// Opens the view of the element that a link starts with, and gives that element.
function reveal(link) {
  const [[id, value] = []] = link, target = value === "" ? $(id) : null;
  if (target?.closest(".view")) target.closest(".view").open = true;
  return target;
}

// Shows what the address says, whatever was chosen before.
function follow(scroll) {
  const link = new URLSearchParams(location.hash.slice(1));
  for (const view of folds) view.open = openAtFirst.includes(view) ? !link.getAll("close").includes(view.id) : link.getAll("open").includes(view.id);
  const target = reveal(link), hidden = solvers.filter((solver) => link.getAll("hide").includes(solver.label));
  Object.assign(state, defaults, choicesOf(link), { view: target?.id ?? "", hidden: new Set(hidden.map((solver) => solver.index)) });
  history.replaceState({}, "", address());
  spotlight();
  draw();
  if (scroll) target?.scrollIntoView();
}

function watchAddress() {
  for (const view of folds) {
    view.firstElementChild.onclick = (event) => {
      event.preventDefault();
      view.open = !view.open;
      change({ view: view.open ? view.id : "" });
    };
    view.ontoggle = () => view.open && view.querySelector(".panels:empty, .scroll:empty, .plot:empty") && draw(); // as by a search
  }
  // The page's own links keep the reader's other choices.
  for (const anchor of all("a[href^='#']")) {
    anchor.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      const link = new URLSearchParams(anchor.hash.slice(1)), target = reveal(link);
      change({ ...choicesOf(link), view: target?.id ?? "" });
      target?.scrollIntoView();
    };
  }
  // A step of ours has a state, and the browser knows where it was scrolled to. A pasted link has none.
  addEventListener("popstate", (event) => follow(!event.state));
  follow(true);
}
