"""A program written against release 0.2.0. It is never edited to suit a later one.

Its working folder has a copy of COCO's tables, in tables/.
"""

import bbob_arena

quiet = {"jobs": 1, "summary_only": True, "quiet": True}
small = {"dimensions": 2, "functions": "1,8", "instances": "1-2", "budget": 40}
results = bbob_arena.run({"w": "de", "x": "eamd"}, **small, output="out", **quiet)
labels = ["w", "x", "random-search"]


def ranked(results):
    return [row.solver for row in results.ranking() if row.group == "All functions" and row.rank]


def on_the_leaderboard(**options):
    places = bbob_arena.leaderboard("out", tables="tables", quiet=True, **options)
    return {place.solver for place in places if place.source == "experiment"}


assert ranked(results) == labels
assert len(results.ert()) == 2 * 3 * 8
assert [(row.solver, row.other) for row in results.wins()][::2] == [
    ("w", "x"),
    ("w", "random-search"),
    ("x", "random-search"),
]

# The options of one build hold for no other call.
assert ranked(bbob_arena.report("out", only="w", **quiet)) == ["w"]
assert ranked(bbob_arena.load("out")) == labels
assert on_the_leaderboard() == set(labels)
assert on_the_leaderboard(only="x") == {"x"}
assert on_the_leaderboard() == set(labels)
assert ranked(bbob_arena.report("out", **quiet)) == labels

score = bbob_arena.score("de", **small | {"instances": "101-102"}, jobs=1)
assert isinstance(score, float) and 0 < score < 1
