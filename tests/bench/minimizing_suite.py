"""What removing redundant branches costs a clean query, and what it saves a padded one."""

from dataclasses import replace

from cases import Question, hospital_cases, ours
from documents import hospital
from report import Section, Suite, at_most, figure, milliseconds, table
from workers import Runs, Task, agreeing, measure

HEART = "visit/treatment/medication/diagnosis='heart disease'"

# For each query, a part of it, and the same with redundant branches.
PADDING = {
    "X1": ("patient[", "patient[address][.//city]["),
    "X2": ("//patient[", "//patient[.//diagnosis][visit[treatment]/treatment][pname]["),
    "X3": ("//specialty", "//medication/diagnosis[.='gout'] | //specialty"),
    "X4": ("='mri']", "='mri' or visit//diagnosis='gout'][address/zip]"),
    "X5": ("95000]", "95000][address/zip > 90000][.//dname]"),
    "R1": ("department/patient[", f"department[patient]/patient[.//diagnosis][{HEART}]["),
    "R2": ("visit[doctor", "visit[date][.//specialty][doctor"),
    "V1": ("patient[", "patient[.//diagnosis][*//record]["),
    "V2": ("diagnosis[", "diagnosis[text()]["),
    "V3": ("//diagnosis", "//diagnosis | patient/record/diagnosis"),
    "V4": ("patient[", "patient[record][not(parent/patient)]["),
    "W1": ("patient[", "patient[medication][pname]["),
}


def padded(question: Question) -> Question:
    assert PADDING[question.name][0] in question.query
    return replace(question, query=question.query.replace(*PADDING[question.name], 1))


def measure_minimizing(patients: int) -> Runs:
    clean = ours(hospital_cases())
    questions = [each for question in clean
                 for each in (question, replace(padded(question), name=f"{question.name} padded"))]
    tasks: list[Task] = ["evaluate", "evaluate as written", "minimize"]
    runs: Runs = {task: measure("auto", hospital(patients), questions, task) for task in tasks}
    agreeing({task: runs[task] for task in tasks[:2]})
    return runs


def report_minimizing(runs: Runs, patients: int) -> Section:
    on, off = runs["evaluate"].results, runs["evaluate as written"].results
    cost = {name: runs["minimize"].results[name].seconds for name in PADDING}
    added = {name: 100 * cost[name] / off[name].seconds for name in PADDING}
    slowdown = {name: on[f"{name} padded"].seconds / on[name].seconds for name in PADDING}
    return Section(f"Minimizing, {patients:,} patients", [
        "The twelve queries, and each with one to four redundant branches added. Every time "
        "includes parsing and compiling. Minimizing is timed alone, because it is less than the "
        "noise between two runs.",
        table(["query", "not minimized, ms", "minimizing, µs", "added, %", "clean, ms",
               "padded, ms", "padded, not minimized, ms", "padded, times clean"],
              [[name, milliseconds(off[name]), figure(1e6 * cost[name]), figure(added[name]),
                milliseconds(on[name]), milliseconds(on[f"{name} padded"]),
                milliseconds(off[f"{name} padded"]), figure(slowdown[name])]
               for name in PADDING])], [
        at_most("minimizing, percent added to a query, at worst", 5, max(added.values())),
        at_most("a padded query, times its clean form, at worst", 1.2, max(slowdown.values()))])


MINIMIZING = Suite(measure_minimizing, report_minimizing)
