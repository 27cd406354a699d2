"""Times viewgate beside its peers, checks that their counts agree, and prints the ratios."""

import argparse
from statistics import geometric_mean

from harness import check_counts, figure, hospital, measure, read_cases, table, written_out


def hospital_suite(patients: int) -> str:
    cases = read_cases("hospital.tsv")
    ours = measure("auto", hospital(patients), [case.ours for case in cases])
    theirs = measure("pugixml", hospital(patients), [case.theirs for case in cases])
    check_counts(cases, {"viewgate": ours, "pugixml": theirs})
    ratios = [b.seconds / a.seconds for a, b in zip(ours.results, theirs.results)]
    rows = [
        [case.name, f"{a.count:,}", figure(1e3 * a.seconds), figure(1e3 * b.seconds), figure(ratio)]
        for case, a, b, ratio in zip(cases, ours.results, theirs.results, ratios)
    ]
    return (
        f"## Hospital, {patients:,} patients\n\n"
        + table(["query", "nodes", "viewgate, ms", "pugixml, ms", "times faster"], rows)
        + f"\nGeometric mean: {figure(geometric_mean(ratios))} times pugixml's speed. "
        + f"Peak memory: {figure(ours.peak_bytes / theirs.peak_bytes)} of pugixml's.\n"
    )


def full_xpath_suite(patients: int) -> str:
    cases = read_cases("full_xpath.tsv")
    questions = [case.ours for case in cases]
    view = written_out(hospital(patients), questions[0].view)
    ours = measure("auto", hospital(patients), questions)
    theirs = measure("pugixml", view, [case.theirs for case in cases])
    check_counts(cases, {"viewgate": ours, "pugixml": theirs})
    larger = measure("auto", hospital(10 * patients), questions)
    rows = [
        [case.name, f"{a.count:,}", figure(1e3 * a.seconds), figure(1e3 * b.seconds)]
        + [figure(b.seconds / a.seconds), figure(c.seconds / a.seconds)]
        for case, a, b, c in zip(cases, ours.results, theirs.results, larger.results)
    ]
    header = ["query", "result", "viewgate, ms", "pugixml, ms", "times faster", "time at 10x"]
    return f"## The rest of XPath, {patients:,} patients\n\n" + table(header, rows)


SUITES = {"hospital": hospital_suite, "full-xpath": full_xpath_suite}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=100_000)
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    options = parser.parse_args()
    for name in options.suite or SUITES:
        print(SUITES[name](options.patients), flush=True)


if __name__ == "__main__":
    main()
