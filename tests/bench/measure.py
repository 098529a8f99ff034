"""The CPU time and peak memory of whole processes, and the rows that show them."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

Command = list[str]

# A process is charged with the memory of the one that starts it, so a small one has to.
GNU_TIME = Path("/usr/bin/time")
KEPT_OUTPUT = 20_000


@dataclass
class Cost:
    seconds: float
    megabytes: float | None
    output: str

    def __str__(self) -> str:
        time = f"{self.seconds * 1000:.3g} ms" if self.seconds < 0.1 else f"{self.seconds:.2f} s"
        return time if self.megabytes is None else f"{time}, {self.megabytes:.0f} MB"

    def having(self, expected: str) -> "Cost":
        """A run that did something else than its work measures nothing."""
        if expected not in self.output:
            raise SystemExit(f"expected {expected!r} at the end of the output:\n{self.output[-2000:]}")
        return self


def once(command: Command, weighed: bool = True) -> Cost:
    weighed = weighed and GNU_TIME.exists()
    with tempfile.TemporaryFile() as out, tempfile.NamedTemporaryFile("r") as peak:
        wrapper = [str(GNU_TIME), "-f", "%M", "-o", peak.name] if weighed else []
        process = subprocess.Popen(
            [*wrapper, *command], stdout=out, stderr=subprocess.DEVNULL, stdin=subprocess.DEVNULL
        )
        usage = os.wait4(process.pid, 0)[2]
        out.seek(max(0, out.seek(0, os.SEEK_END) - KEPT_OUTPUT))
        megabytes = int(peak.read().split()[-1]) / 1024 if weighed else None
        return Cost(usage.ru_utime + usage.ru_stime, megabytes, out.read().decode(errors="replace"))


def medians(commands: list[Command], runs: int, weighed: bool = True) -> list[Cost]:
    """The commands take turns, so that a change in the machine's load meets them all."""
    rounds = [[once(command, weighed) for command in commands] for _ in range(runs)]
    return [sorted(costs, key=lambda cost: cost.seconds)[runs // 2] for costs in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))
