#!/usr/bin/env python3
"""Fuzzes each kind of file that Hence reads, from the project's own files. docs/testing.md has the method."""

import argparse
import hashlib
import os
import re
import resource
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CRATE = ROOT / "tests/fuzz"
WORK = ROOT / "target/fuzz"
# As in src/fuzz.rs.
SECOND_FILE = "\n====\n"
LONGEST_INPUT = 4096

# By ending: the fences of the docs, the formats that proofs are rendered in, and the sources that hold its words.
TARGETS = {
    "rules": (["rules"], [], ["src/system"]),
    "proof": (["proof"], ["braces"], ["src/proof", "src/outline"]),
    "md": ([], ["bars", "mathpartir"], ["src/document/bars", "src/document/tests/bars.rs", "src/document/regions.rs"]),
    "tex": (["latex"], ["bussproofs", "ebproof", "mathpartir"], ["src/document/latex", "src/document/tests/latex.rs"]),
    "typ": ([], ["typst"], ["src/document/typst", "src/document/tests/typst.rs"]),
    "trs": (["trs"], [], ["src/trs/read.rs", "src/trs/tests"]),
    "toml": (["toml"], [], ["src/grade/sheet.rs"]),
}


def texts(folder: str, pattern: str) -> list[str]:
    path = ROOT / folder
    return [file.read_text("utf-8") for file in ([path] if path.is_file() else sorted(path.rglob(pattern)))]


def literals(ending: str) -> Iterator[str]:
    """The strings in the target's sources: the words that its reader knows, and the inputs of its unit tests."""
    for text in (text for folder in TARGETS[ending][2] for text in texts(folder, "*.rs")):
        for hashed, raw, plain in re.findall(r'\br#"(.*?)"#|\br"(.*?)"|(?<!\')"((?:[^"\\]|\\.)*)"', text, re.DOTALL):
            yield hashed or raw or re.sub(r"\\(.)", lambda escape: escape[1].replace("n", "\n"), plain)


def examples(ending: str, hence: Path) -> Iterator[str]:
    fences, formats, _ = TARGETS[ending]
    for page in sorted((ROOT / "docs").glob("*.md")):
        blocks = re.findall(r"^```(\w+).*?\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
        yield from (block for fence, block in blocks if fence in fences)
    yield from texts("rules", f"*.{ending}") + texts("proofs", f"*.{ending}") + texts("tests/fuzz/found", f"*.{ending}")
    for proof in sorted((ROOT / "proofs").rglob("*.proof")):
        text = proof.read_text("utf-8")
        for name in formats:
            command = [str(hence), "render", "--format", name, str(proof)]
            written = subprocess.run(command, capture_output=True, check=False, env={}).stdout.decode()
            yield written
            if ending == "md" and name == "bars":
                yield re.sub(r"(?ms)^(use .*?)$(.*)", r"<!-- hence: \1 -->\n```\2```\n", written)
        if used := re.search(r"^use ([\w/-]+)$", text, re.MULTILINE):
            if ending == "rules":
                yield (ROOT / f"rules/{used[1]}.rules").read_text("utf-8") + SECOND_FILE + text
            for goal in re.findall(r"^(.+?)  +by ", text, re.MULTILINE)[:1] if ending == "toml" else []:
                sheet = f"rules = '{used[1]}'\nsolutions = 'a'\n[[exercise]]\nname = 'one'\ngoal = '''{goal}'''"
                yield sheet + SECOND_FILE + text
    for literal in literals(ending):
        if len(literal) > 20 and ending not in ("rules", "proof", "toml"):
            yield f"(VAR x y z)\n(RULES {literal})" if ending == "trs" and "(RULES" not in literal else literal


def seed(ending: str, hence: Path) -> None:
    corpus = WORK / ending / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for example in examples(ending, hence):
        bare = re.sub(r"(?m)^// (?!hence:).*\n| *//~.*", "", example).encode()
        (corpus / hashlib.sha1(bare).hexdigest()).write_bytes(bare)
    tables = texts("rules", "*.tsv") + [table for folder in TARGETS[ending][2] for table in texts(folder, "*.tsv")]
    words = {
        word for word in [SECOND_FILE, *literals(ending), *" ".join(tables).split()] if 1 < len(word.encode()) < 20
    }
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in sorted(words))
    (WORK / ending / "words").write_text("".join(f'"{word}"\n' for word in escaped))


def build() -> Path:
    shutil.copy(ROOT / "Cargo.lock", CRATE)
    options = ["--sanitizer=none", "--release", "--debug-assertions", "--no-trace-compares", "--codegen-units=64"]
    subprocess.run(
        ["cargo", "+nightly", "fuzz", "build", *options, "--fuzz-dir", CRATE, "--target-dir", WORK], check=True
    )
    return next(WORK.glob("*/release/input"))


def cpu_minutes() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (usage.ru_utime + usage.ru_stime) / 60


def fuzz(fuzzer: Path, ending: str, minutes: float) -> int:
    """Starts again after each failure, until the CPU time is spent. Returns how many inputs failed."""
    folder, start, executions = WORK / ending, cpu_minutes(), 0
    (folder / "failed").mkdir(exist_ok=True)
    # With this much code to cover, the entropic schedule costs more than the runs.
    options = ["-entropic=0", "-timeout=10", "-rss_limit_mb=1024", f"-max_len={LONGEST_INPUT}"]
    options += [f"-dict={folder}/words", f"-artifact_prefix={folder}/failed/", f"{folder}/corpus"]
    while (left := minutes - (cpu_minutes() - start)) > 0:
        with (folder / "log").open("w") as log:
            command = [str(fuzzer), f"-max_total_time={int(60 * left) + 10}", *options]
            subprocess.run(command, stderr=log, env={**os.environ, "FUZZ_ENDING": ending}, check=False)
        counts = re.findall(rb"^#(\d+)\s", (folder / "log").read_bytes(), re.MULTILINE)
        if not counts:
            sys.exit(f"the fuzzer did not start; see {folder}/log")
        executions += int(counts[-1])
    failed = sum(not path.name.startswith("slow") for path in (folder / "failed").iterdir())
    print(f"| `.{ending}` | {cpu_minutes() - start:.1f} | {executions:,} | {failed} |", flush=True)
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("endings", nargs="*", default=list(TARGETS), help="of " + ", ".join(TARGETS))
    parser.add_argument("--minutes", type=float, default=10, help="of CPU time for each")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release/hence", help="renders proofs as seeds")
    options = parser.parse_args()
    if unknown := set(options.endings) - set(TARGETS):
        parser.error(f"no such ending: {', '.join(unknown)}")
    fuzzer, failed = build(), 0
    print("| files | CPU minutes | executions | failed |\n| --- | --- | --- | --- |")
    for ending in options.endings:
        seed(ending, options.bin)
        failed += fuzz(fuzzer, ending, options.minutes)
    if failed:
        sys.exit(f"the inputs that failed are in {WORK}/*/failed")


if __name__ == "__main__":
    main()
