"""Hence beside other tools that do the same work."""

import json
import shutil
import subprocess
from pathlib import Path

from inputs import balanced_sum, loop
from measure import Command, heading, medians, row

CHURCH = "(λf x. f (f (f x)))"
# Progress, preservation and determinism, as the Redex program tests them.
ALL_THREE = "∅ ⊢ e : τ ⟹ (∃v. e = v) or (∃e1. e → e1 and ∅ ⊢ e1 : τ and not ∃e2. e → e2 and e1 ≠ e2)"
# The mean size of Redex's cases at depth 5.
CASE_SIZE = 37
REDEX_CASES = 500


def missing(needs: list[str]) -> str | None:
    absent = (Path(need).name for need in needs if not (shutil.which(need) or Path(need).exists()))
    return next((f"{name} is not installed" for name in absent), None)


def compare(
    work: str, ours: Command, expected: str, peer: str, theirs: Command, needs: list[str], runs: int = 3
) -> None:
    absent = missing(needs)
    # Weighing a process takes as long as a very short run.
    cost, *others = medians([ours] if absent else [ours, theirs], runs, weighed=runs < 100)
    if absent:
        row(work, cost.having(expected), f"{peer}: {absent}", "")
    else:
        row(work, cost.having(expected), f"{peer}: {others[0]}", f"{others[0].seconds / cost.seconds:.2f}")


def checking(hence: str, peers: Path, scratch: Path) -> None:
    generator, big, small = peers.parent / "copl/big.py", scratch / "big.proof", scratch / "small.proof"
    if generator.exists():
        big.write_bytes(subprocess.run(["python3", generator, "17"], capture_output=True, check=True).stdout)
        ours = [hence, "check", "-r", "copl/EvalML3", str(big)]
        compare("check 11 MB of CoPL", ours, ": valid", "gzip -6", ["gzip", "-6", "-c", str(big)], ["gzip"], 9)
    else:
        row("check 11 MB of CoPL", "big.py is not installed", "", "")
    small.write_text("use fun\n7 + 7 ⇓ 14  by Add\n  7 ⇓ 7  by Val\n  7 ⇓ 7  by Val\n", "utf-8")
    true = ["/bin/true"]
    compare("check one small file", [hence, "check", str(small)], ": valid", "/bin/true", true, true, 301)


def graphs(hence: str, peers: Path) -> None:
    maude = str(peers / "maude.sh")
    for work, system, term, edges, arguments in [
        ("graph of the sum, depth 5", "imp-nondet", f"⟨{balanced_sum(5)} | ∅⟩", 3592163, "sum 5 free"),
        ("graph of Church 3 3", "lambda", f"{CHURCH} {CHURCH}", 1298391, "lambda 3 3"),
    ]:
        ours, theirs = [hence, "graph", "--json", "-r", system, term], ["sh", maude, *arguments.split()]
        compare(work, ours, f'"edges":{edges},', "Maude", theirs, ["maude", maude])


def derivation(hence: str, peers: Path) -> None:
    ours, prolog = [hence, "derive", "--json", "-r", "imp", loop(100_000)], str(peers / "loop.pl")
    theirs = ["swipl", "-O", prolog, "100000"]
    compare("derive 100,000 turns", ours, '"nodes":1300010', "SWI-Prolog", theirs, ["swipl", prolog], 5)


def refutation(hence: str, peers: Path, scratch: Path) -> None:
    ours = [hence, "refute", "--json", "-r", "fun", "--size", str(CASE_SIZE), "--source", "derivation", ALL_THREE]
    absent, redex = missing(["racket", str(peers / "refute.rkt")]), []
    if not absent:
        program = str(shutil.copy(peers / "refute.rkt", scratch))
        subprocess.run(["raco", "make", program], check=True)
        redex = [["racket", program, str(attempts), "5", "check"] for attempts in (1, REDEX_CASES + 1)]
    cost, *others = medians([ours, *redex], 3)
    report = json.loads(cost.output.splitlines()[-1])
    work, rate = f"refute, cases a second, mean size {report['mean_size']:.0f}", report["cases"] / cost.seconds
    if absent:
        row(work, f"{rate:.0f}", f"Redex: {absent}", "")
    else:
        theirs = REDEX_CASES / (others[1].seconds - others[0].seconds)
        row(work, f"{rate:.0f}", f"Redex: {theirs:.0f}", f"{rate / theirs:.0f}")


def table(hence: str, peers: Path, scratch: Path) -> None:
    heading("work", "Hence", "peer", "peer's time ÷ Hence's")
    checking(hence, peers, scratch)
    graphs(hence, peers)
    derivation(hence, peers)
    refutation(hence, peers, scratch)
