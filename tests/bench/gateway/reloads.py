"""Reloads lose no request, and no answer mixes two policies."""

import signal
import time

from check import Verdict, await_that, example_site
from harness import Site
from wrk import Load

RELOADS = 100
TARGET = "/v1/views/flip/query?q=item&format=text"
ITEMS = 50


def write_policy(site: Site, config: str, name: str) -> None:
    """The source, the view's filter and mask, and the claim that is bound all carry the name."""
    items = "".join(f'<item for="{a}">{a}{n} source-{name}</item>'
                    for n in range(ITEMS) for a in "ab")
    (site.folder / "flip.xml").write_text(f"<list>{items}</list>")
    (site.folder / "flip.dtd").write_text(f"""
        <?view param tag ?>
        <!ELEMENT list (item*)>
        <?view list/item = item[@for = '{name}'] ?>
        <!ELEMENT item (#PCDATA)>
        <?view item/text() = concat(., ' mask-{name} ', $tag) ?>""")
    view = f"flip: {{source: flip, dtd: flip.dtd, groups: [flip], params: {{tag: {name}}}}}"
    site.config.write_text(config.replace("\nsources:", "\nsources:\n  flip: {file: flip.xml}")
                           .replace("\nviews:", f"\nviews:\n  {view}"))


def answer(name: str) -> str:
    return "".join(f"{name}{n} source-{name} mask-{name} claim-{name}\n" for n in range(ITEMS))


def check() -> Verdict:
    with example_site() as site:
        site.add_user("reader", "--group", "flip", "--claim", "a=claim-a", "--claim", "b=claim-b")
        config = site.config.read_text()
        write_policy(site, config, "a")
        site.start()

        def reload_repeatedly() -> None:
            assert site.process
            audit = site.folder / "audit.jsonl"
            await_that(lambda: audit.stat().st_size > 0, "the load has begun")
            for name in "ba" * (RELOADS // 2):
                write_policy(site, config, name)
                site.process.send_signal(signal.SIGHUP)
                # Signals that are sent together count as one, so each must be seen to work.
                await_that(lambda: site.request("reader", TARGET).text == answer(name),
                           "the new policy answers")
                time.sleep(0.01)

        load = Load(site.port, TARGET, site.keys["reader"], [answer("a"), answer("b")])
        tally = load.during(reload_repeatedly)
    return Verdict(
        tally.lost == tally.refused == tally.others == 0 and min(tally.matches) > 0,
        f"{RELOADS} reloads in {tally.requests:,} requests: {tally.lost} lost, {tally.refused} "
        f"refused, {tally.matches[0]:,} and {tally.matches[1]:,} answered wholly by each policy, "
        f"{tally.others} by neither")
