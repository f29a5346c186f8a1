// Each solver against each other one: the functions won, tied and lost.

const pairs = lookup("wins", "dimension", "solver", "other");

function wins() {
  const list = byRank(shownRivals()), many = list.length > 6;
  // How a pair's outcomes go, from the side of `a`: "+", "=" or "-" on each function.
  const between = (a, b) => [[a, b, "+=-"], [b, a, "-=+"]].flatMap(([one, other, seen]) =>
    pairs(here().dimension, one.label, other.label).flatMap(({ outcomes, powerless, effects }) => {
      const left = effects.map((effect) => (one === a ? effect : 100 - effect) / 100);
      return data.groups[0].functions.map((f, i) =>
        ({ f, powerless, outcome: seen["+=-".indexOf(outcomes[i])], a12: "+-".includes(outcomes[i]) ? left.shift() : null }));
    })
  ).filter(({ f, outcome }) => outcome && functions().includes(f));
  const tested = list.flatMap((a) => list.flatMap((b) => between(a, b).slice(0, 1)));
  const tooFew = "so few trials, no test could be significant after the correction.";
  if (!tested.length) return remark("No two solvers shown have one of these functions in common.");
  if (tested.every((duel) => duel.powerless)) return remark(`With ${tooFew}`);
  const tile = (a, b) => {
    const pair = between(a, b);
    if (!pair.length) return html("td", {}, a === b ? "" : "–");
    if (pair[0].powerless) return html("td", {}, "n/a");
    const [won, tied, lost] = [..."+=-"].map((outcome) => pair.filter((duel) => duel.outcome === outcome));
    const listed = (duels) => duels.map(({ f, a12 }) => (a12 === null ? `f${f}` : `f${f} (A₁₂ = ${a12.toFixed(2)})`)).join(", ") || "none";
    const title = `${a.label} against ${b.label}\nWon: ${listed(won)}\nTied: ${listed(tied)}\nLost: ${listed(lost)}`;
    return html("td", { style: shade(won.length / pair.length), title }, [won, tied, lost].map((duels) => duels.length).join(many ? "/" : " / "));
  };
  return [
    table({ class: many ? "tiles many" : "tiles" },
      html("tr", {}, html("th"), list.map((s) => html("th", {}, many ? named(s).reverse() : named(s)))),
      list.map((a) => row(a, list.map((b) => tile(a, b))))),
    tested.some((duel) => duel.powerless) && html("p", { class: "notice" }, `n/a: with ${tooFew}`),
  ];
}

views.significance = () => put("wins", wins());
