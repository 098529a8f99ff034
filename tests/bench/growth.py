"""Each command on an input of a usual size, and of 10 and 100 times that."""

from collections.abc import Callable
from pathlib import Path

import inputs
from measure import Command, heading, once, row

# The arguments for a size, and what the output must then hold.
Shape = Callable[[int], tuple[Command, str]]
SHEET = 'rules = "ea"\n[[exercise]]\nname = "one"\ngoal = "1 ⇓ ?"\npoints = 1\n'


def shapes(scratch: Path) -> list[tuple[str, int, Shape]]:
    def saved(text: str, name: str = "input.proof") -> str:
        (scratch / name).write_text(text, "utf-8")
        return str(scratch / name)

    def folder(count: int) -> str:
        (scratch / f"files{count}").mkdir()
        for number in range(count):
            saved("use ea\n1 ⇓ 1\n", f"files{count}/{number}.proof")
        return str(scratch / f"files{count}")

    def valid(text: Callable[[int], str], name: str = "input.proof", *options: str) -> Shape:
        return lambda n: (["check", *options, saved(text(n), name)], ": valid")

    def exploring(command: str) -> Shape:
        start = f"⟨{inputs.balanced_sum(5)} | ∅⟩"
        return lambda n: ([command, "--json", "--limit", str(n), "-r", "imp-nondet", start], f"more than {n} terms")

    endless = "⟨while true do x := x + 1 | ∅⟩"
    return [
        ("check: nodes", 2000, valid(inputs.many_steps)),
        (
            "check: wrong nodes",
            500,
            lambda n: (["check", "--json", saved(inputs.many_mistakes(n))], f'"line":{n + 1},'),
        ),
        ("check: depth", 2000, valid(inputs.deep_tree)),
        ("check: term size", 2000, valid(inputs.long_sum)),
        ("check: environment", 2000, valid(inputs.long_environment)),
        ("check: theorems", 2000, valid(inputs.cited_chain)),
        ("check: files", 100, lambda n: (["check", folder(n)], f"{n} valid")),
        ("check: assignments of a program", 100, valid(inputs.long_program)),
        ("check: trees in LaTeX", 500, valid(inputs.many_latex_trees, "input.tex", "-r", "ea")),
        ("rules: rules", 100, lambda n: (["rules", saved(inputs.many_rules(n), "input.rules")], f"R{n - 1}")),
        (
            "derive: turns of a loop",
            1000,
            lambda n: (["derive", "--json", "-r", "imp", inputs.loop(n)], f'"nodes":{13 * n + 10}'),
        ),
        ("trace: steps", 2000, lambda n: (["trace", "--limit", str(n), "-r", "imp-steps", endless], f"{n} steps")),
        ("graph: nodes", 2000, exploring("graph")),
        ("confluence: nodes", 2000, exploring("confluence")),
        (
            "refute: cases",
            200,
            lambda n: (["refute", "--json", "--limit", str(n), "-r", "fun", "progress"], f'"cases":{n},'),
        ),
        (
            "render: depth",
            1000,
            lambda n: (["render", "--format", "ebproof", saved(inputs.deep_tree(n))], "\\end{prooftree}"),
        ),
        (
            "grade: students, one exercise each",
            50,
            lambda n: (["grade", "--json", saved(SHEET, "sheet.toml"), folder(n)], '"verdict":"valid"'),
        ),
    ]


def table(hence: str, scratch: Path) -> None:
    heading("what grows", "usual size", "at that size", "10 times", "100 times")
    for name, size, shape in shapes(scratch):
        runs = (shape(size * factor) for factor in (1, 10, 100))
        row(name, f"{size:,}", *(once([hence, *arguments]).having(expected) for arguments, expected in runs))
