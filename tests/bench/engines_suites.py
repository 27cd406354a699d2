"""viewgate's evaluators beside each other: what each skips, and which one `auto` should pick."""

from functools import partial
from statistics import geometric_mean, mean

from cases import Question, hospital_cases, ours, read_cases
from documents import Source, hospital, irregular
from report import Section, Suite, figure, megabytes, milliseconds, speedups, table
from workers import Runs, agreeing, in_turns, measure

VARIANTS = {"plain-node": "HyPE", "node": "OptHyPE", "column": "OptHyPE-C"}


def measure_variants(patients: int) -> Runs:
    questions = ours(hospital_cases())
    runs = agreeing({engine: measure(engine, hospital(patients), questions, "tally")
                     for engine in VARIANTS})
    return runs | {"memory": measure("memory", Source([]), [Question("read", "")])}


def report_variants(runs: Runs, patients: int) -> Section:
    read = runs["memory"].results["read"]
    bandwidth = read.bytes / read.seconds
    variants = [runs[engine].results for engine in VARIANTS]
    rows = [[name, *(milliseconds(each[name]) for each in variants),
             *(f"{each[name].untouched:.1%}" for each in variants), figure(column.bytes / 1e6),
             f"{column.bytes / column.seconds / bandwidth:.0%}"]
            for name, column in runs["column"].results.items()]
    rows.append(["mean", *(figure(geometric_mean(1e3 * result.seconds for result in each.values()))
                           for each in variants),
                 *(f"{mean(result.untouched for result in each.values()):.1%}"
                   for each in variants), "", ""])
    return Section(f"The three variants, {patients:,} patients", [
        table(["query", *(f"{name}, ms" for name in VARIANTS.values()),
               *(f"{name}, untouched" for name in VARIANTS.values()), "OptHyPE-C, MB scanned",
               "of bandwidth"], rows),
        "The mean of times is geometric. Untouched is the share of the source's elements, "
        "attributes and text nodes that a query never reaches. Bandwidth is "
        f"{figure(bandwidth / 1e9)} GB/s: one thread's search through {megabytes(read.bytes)} MB. "
        "A query's columns may stay in the processor's caches between runs."])


def sizes(patients: int) -> tuple[int, int]:
    return patients // 5, 2 * patients


def measure_irregular(patients: int) -> Runs:
    questions = ours(read_cases("irregular.tsv"))
    runs: Runs = {}
    for size in sizes(patients):
        runs |= agreeing(in_turns({
            f"{engine} {size}": partial(measure, engine, irregular(size), questions, "tally")
            for engine in ["auto", *reversed(VARIANTS)]}, rounds=3))
    return runs


def report_irregular(runs: Runs, patients: int) -> Section:
    rows = []
    for size in sizes(patients):
        for name, auto in runs[f"auto {size}"].results.items():
            others = [runs[f"{engine} {size}"].results[name] for engine in VARIANTS]
            rows.append([name, f"{size:,}", f"{auto.columns:,}", f"{auto.count:,}",
                         *map(milliseconds, [auto, *others]),
                         figure(auto.seconds / min(other.seconds for other in others))])
    small, large = (runs[f"auto {size}"] for size in sizes(patients))
    growth = speedups(small.results, large.results).values()
    return Section("A deep, irregular source", [
        table(["query", "elements", "columns", "result",
               *(f"{engine}, ms" for engine in ["auto", *VARIANTS]), "auto over the best"], rows),
        f"On ten times the elements, `auto` takes {figure(min(growth))} to {figure(max(growth))} "
        f"times as long, and {figure(large.peak_bytes / small.peak_bytes)} times the memory."])


VARIANTS_SUITE = Suite(measure_variants, report_variants)
IRREGULAR = Suite(measure_irregular, report_irregular)
