"""What the benchmark's suites share: the data, the query sets and the workers that time them."""

import csv
import json
import subprocess
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Sequence

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
PROGRAM = TOP / "build/viewgate"
OUTPUT = TOP / "build/bench"
VIEWS = TOP / "deploy/example"
PARAMETERS = {"ward": {"ward": "ward7"}}


@dataclass(frozen=True)
class Question:
    query: str
    view: str = ""
    parameters: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    """A query as viewgate takes it, and the same selection for a peer, which has no views."""

    name: str
    ours: Question
    theirs: Question


@dataclass(frozen=True)
class Result:
    count: int
    seconds: float


@dataclass(frozen=True)
class Run:
    load_seconds: float
    peak_bytes: int
    results: list[Result]


def read_cases(name: str) -> list[Case]:
    cases = []
    with open(HERE / name, encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            view = "" if row["view"] == "-" else str(VIEWS / f"{row['view']}.dtd")
            ours = Question(row["query"], view, PARAMETERS.get(row["view"], {}))
            cases.append(Case(row["id"], ours, Question(row.get("source_xpath") or row["query"])))
    return cases


def made_by(path: Path, command: Sequence[str | Path]) -> Path:
    """The file that holds the command's output. It is kept for the next run."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        with open(partial, "wb") as file:
            subprocess.run(command, stdout=file, check=True)
        partial.rename(path)
    return path


def hospital(patients: int) -> Path:
    command = [sys.executable, str(HERE / "hospital.py"), str(patients)]
    return made_by(OUTPUT / f"hospital-{patients}.xml", command)


def written_out(source: Path, view: str) -> Path:
    command = [str(PROGRAM), "query", "--source", str(source), "--view", view, "--format=json", "."]
    answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    path = OUTPUT / f"{source.stem}-{Path(view).stem}.xml"
    path.write_text(answer["items"][0]["xml"], encoding="utf-8")
    return path


def measure(engine: str, source: Path, questions: Sequence[Question]) -> Run:
    print(f"timing {engine} on {source.name}", file=sys.stderr)
    job = {
        "engine": engine,
        "files": [str(source)],
        "root": "",
        "questions": [asdict(question) for question in questions],
    }
    worker = subprocess.run(
        [TOP / "build/tests/bench_worker"],
        input=json.dumps(job).encode(),
        stdout=subprocess.PIPE,
        check=True,
    )
    figures = json.loads(worker.stdout)
    results = [Result(result["count"], result["seconds"]) for result in figures["results"]]
    return Run(figures["load_seconds"], figures["peak_bytes"], results)


def check_counts(cases: Sequence[Case], runs: dict[str, Run]) -> None:
    for index, case in enumerate(cases):
        counts = {engine: run.results[index].count for engine, run in runs.items()}
        if len(set(counts.values())) != 1:
            sys.exit(f"error: the counts for {case.name} differ: {counts}")


def figure(number: float) -> str:
    """Three significant digits, or all that stand before the point."""
    return f"{number:,.0f}" if number >= 99.95 else f"{number:#.3g}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
