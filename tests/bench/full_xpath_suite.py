"""Positions, other axes, functions and joins, through a view."""

from functools import partial

from cases import ours, read_cases, theirs
from documents import hospital, written_out
from report import Section, Suite, figure, milliseconds, table
from workers import Runs, agreeing, in_turns, measure


def measure_suite(patients: int) -> Runs:
    cases = read_cases("full_xpath.tsv")
    view = written_out(hospital(patients), cases[0].ours)
    runs = in_turns({"larger": partial(measure, "auto", hospital(10 * patients), ours(cases)),
                     "viewgate": partial(measure, "auto", hospital(patients), ours(cases)),
                     "pugixml": partial(measure, "pugixml", view, theirs(cases))}, rounds=3)
    agreeing({label: runs[label] for label in ["viewgate", "pugixml"]})
    return runs


def report(runs: Runs, patients: int) -> Section:
    rows = []
    for name, result in runs["viewgate"].results.items():
        peer, larger = runs["pugixml"].results[name], runs["larger"].results[name]
        rows.append([name, f"{result.count:,}", milliseconds(result), milliseconds(peer),
                     ("over " if peer.capped else "") + figure(peer.seconds / result.seconds),
                     figure(larger.seconds / result.seconds)])
    return Section(f"The rest of XPath, {patients:,} patients", [
        "viewgate answers through the research view. pugixml is given that view written out, "
        "which is a small part of the source.",
        table(["query", "result", "viewgate, ms", "pugixml, ms", "times faster",
               "time on ten times the data"], rows)])


FULL_XPATH = Suite(measure_suite, report)
