"""promtool finds no fault in the metrics of a gateway that has answered, refused and reloaded."""

import http.client
import signal
import subprocess

from check import SMALL_QUERY, Verdict, admin_port, await_that, example_site, find_tool
from harness import PATIENCE, read_reply


def check() -> Verdict:
    with example_site() as site:
        site.start()
        assert site.process
        statuses = [site.request(user, SMALL_QUERY).status
                    for user in ("nurse1", "researcher1", None)]
        assert statuses == [200, 404, 401], statuses
        log = site.log()
        site.process.send_signal(signal.SIGHUP)
        await_that(lambda: site.log() != log, "the reload is logged")
        admin = http.client.HTTPConnection("127.0.0.1", admin_port(site), timeout=PATIENCE)
        admin.request("GET", "/metrics")
        page = read_reply(admin.getresponse()).text
        admin.close()
    linted = subprocess.run([find_tool("promtool") or "promtool", "check", "metrics"], input=page,
                            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    families = page.count("# TYPE ")
    return Verdict(linted.returncode == 0 and families > 0,
                   f"promtool on {families} metrics: {linted.stdout.strip() or 'no findings'}")
