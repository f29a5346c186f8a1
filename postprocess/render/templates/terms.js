// The words of the first screen that a newcomer would have to look up. Each explains itself in a tip.

const ERT = "ERT, the expected running time, is the evaluations that all trials spent on a target, divided by the number of trials that reached it.";
const ECDF = "An ECDF is a curve of the share of targets reached, against the evaluations spent.";
const TERMS = [
  [/^bbob(-[a-z-]+)?$/, "A suite of test functions from COCO, the platform of the Black-Box Optimization Benchmarking workshops."],
  [/^ma-bbob$/, "Test functions that each blend a few of the 24 in COCO's suite bbob. Every instance is another blend."],
  [/^cec\d{4}[a-z-]*$/, "The test functions of that year's competition at the IEEE Congress on Evolutionary Computation."],
  [/\bCOCO\b/, "“Comparing Continuous Optimizers”, a platform for benchmarking optimisers on standard test functions."],
  [/\bcocopp\b/, `COCO's own program for figures and tables. ${ECDF} ${ERT}`],
  [/\barchive\b/, "The published results of the algorithms that people have run on COCO."],
  [/\bengine\b/, "What computed the functions' values: the suite's own code, or faster code that is checked against it."],
  [/\btrials?\b/, "One run of one solver on one problem, with its own seed."],
  [/\binstances?\b/, "A copy of a function, shifted and often rotated, so that a solver cannot know where the optimum is."],
  [/\b\d+-D\b/, "The dimension, D: the number of variables."],
  [/\bevaluations?\b/, "One value of a function. Solvers are compared by evaluations, not by seconds."],
  [/\bbudgets?\b/, "The most evaluations that one trial may make."],
  [/\b(final )?errors?\b/i, "The best value found, less the function's optimal value."],
  [/\bfinal (results|values)\b/, "The best values that the trials had found when the budget ended, however soon they found them."],
  [/\btargets?\b/i, "An error to get down to. Each problem has a ladder of them, from easy to very hard. The error is the best value found, less the optimal value."],
  [/\bruntimes?\b/i, "The evaluations that a trial took to reach a target."],
  [/\bERT score\b/, `From 0 to 1, and higher for a solver that reaches the targets sooner. ${ERT}`],
  [/\bERTs?\b(?! score)/, ERT],
  [/\bECDFs?\b/, ECDF],
  [/(?<!ERT )\bscores?\b/i, "From 0 to 1, and higher is better. It grows with the number of targets that a solver reaches, and with how early it reaches them."],
  [/\bAOCC\b/, "The area over the convergence curve, from 0 to 1, and higher is better. It is the mean, over all evaluations of the budget, of how far the error has fallen from 100 towards 10⁻⁸."],
  [/\bmean ranks?\b/i, "On each problem the solvers are ranked by their final results, and these ranks are averaged. 1 is the best. It ignores speed."],
  [/\bclear(ly)?\b/i, "Too large and too steady to be put down to chance, at the 5% level."],
  [/\bintervals?\b/, "The range in which a number would probably lie if the trials were run again."],
  [/\bbest 20\d\d\b/i, "A yardstick, and no real solver: for each function and target, the best result of any algorithm at COCO's workshop of that year."],
  [/\brandom search\b/i, "The baseline: it tries points at random and learns nothing. Any solver should beat it."],
  [/\bquoted\b/, "Taken from a paper's table or a competition's files, and not run here."],
  [/\bfeasible\b/i, "A point is feasible if it meets all constraints."],
  [/\bFriedman\b/, "Friedman's test asks whether the mean ranks differ by more than chance. A p below 0.05 says that they do."],
  [/\bHolm\b/, "Holm's procedure tests against several rivals at once, and holds the chance of any false finding to 5%."],
  [/\b(rank-sum|signed-rank|sign) test\b/, "A test of whether one solver's results are better than another's more often than chance would have it."],
  [/\bhypervolumes?\b/, "With two objectives, the area that the points found dominate. More is better."],
  [/\bseparable\b/, "A separable function can be minimised one variable at a time."],
  [/\bmoderate\b(?! noise)/, "Functions that are only somewhat steeper in some directions than in others."],
  [/\bill-conditioned\b/, "Functions that are far steeper in some directions than in others."],
  [/\bmultimodal\b/, "Functions with many local optima."],
  [/\bunimodal\b/, "Functions with one optimum only."],
  [/\bbasic\b/, "Classic test functions, shifted and rotated, most with many local optima."],
  [/\bhybrid\b/, "Functions that apply a different test function to each group of variables."],
  [/\bcomposition\b/, "Functions that blend several test functions, each around an optimum of its own."],
  [/\bweakly structured\b/, "Functions with many local optima, whose pattern does not lead to the best one."],
];

function showMeaning(term) {
  const box = $("meaning"), { left, bottom } = term.getBoundingClientRect();
  box.textContent = term.getAttribute("aria-description");
  box.hidden = false;
  box.style.left = `${scrollX + Math.max(8, Math.min(left, document.documentElement.clientWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${scrollY + bottom + 6}px`;
}

const hideMeaning = () => ($("meaning").hidden = true);

// Makes a node tell its meaning to the mouse, to a finger and to the keyboard.
const meaningful = (node, meaning) => filled(node, {
  "aria-description": meaning,
  pointerenter: () => showMeaning(node), click: () => showMeaning(node), focus: () => showMeaning(node),
  pointerleave: (event) => event.pointerType === "mouse" && hideMeaning(), blur: hideMeaning,
}, []);

// The first text in `part` that has the pattern, and is neither a label nor out of sight at first.
function firstUse(part, pattern) {
  const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode, parent = text.parentElement, hidden = parent.closest("[hidden]");
    if (parent.closest("dfn, a, label, select, details, .name") || (hidden && hidden !== part) || solverOf(text.data)) continue;
    if (pattern.test(text.data)) return text;
  }
}

function explainTerms() {
  for (const [term, meaning] of TERMS) {
    // A label's option, as in "w,archive=true" or "w −archive", is no term.
    const pattern = new RegExp(`(?<![,+−])(?:${term.source})(?!=)`, term.flags);
    for (const part of all("header .facts, header [data-choice], header nav, #overview")) {
      const text = firstUse(part, pattern);
      if (!text) continue;
      const { index, 0: words } = pattern.exec(text.data);
      text.replaceWith(text.data.slice(0, index), meaningful(html("dfn", { tabindex: 0 }, words), meaning), text.data.slice(index + words.length));
    }
    for (const anchor of all("header nav a")) if (pattern.test(anchor.textContent)) meaningful(anchor, meaning);
  }
}
