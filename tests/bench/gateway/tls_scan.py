"""testssl finds nothing of medium severity or worse."""

import json
import os
import subprocess
from pathlib import Path

from check import Verdict, example_site

SERIOUS = {"MEDIUM", "HIGH", "CRITICAL", "FATAL"}


def issue_certificate(folder: Path) -> None:
    """As a CA would issue it: testssl rightly faults the self-signed one that `init` makes."""
    new = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
           "-noenc", "-days", "90"]
    authority = ["-subj", "/CN=Test CA", "-keyout", "ca.key", "-out", "ca.crt"]
    server = ["-subj", "/CN=localhost", "-keyout", "server.key", "-out", "server.crt",
              "-CA", "ca.crt", "-CAkey", "ca.key"]
    for extension in ("basicConstraints=CA:FALSE", "subjectAltName=DNS:localhost,IP:127.0.0.1",
                      "keyUsage=digitalSignature", "extendedKeyUsage=serverAuth",
                      "crlDistributionPoints=URI:http://127.0.0.1/never-fetched.crl"):
        server += ["-addext", extension]
    for arguments in (authority, server):
        subprocess.run(new + arguments, cwd=folder, check=True, capture_output=True)


def check() -> Verdict:
    with example_site() as site:
        issue_certificate(site.folder)
        site.start()
        # It phones out only if asked to. NXCONNECT is where it tries out openssl's options, by
        # default a name that would be looked up.
        scan = subprocess.run(
            ["testssl", "--nodns", "none", "--warnings", "batch", "--quiet", "--color", "0",
             "--add-ca", "ca.crt", "--jsonfile", "scan.json", f"127.0.0.1:{site.port}"],
            cwd=site.folder, env={**os.environ, "NXCONNECT": "127.0.0.1:0", "PHONE_OUT": "false"},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=900)
        results = json.loads((site.folder / "scan.json").read_text())
    assert any(result["id"] == "scanTime" for result in results), scan.stdout + scan.stderr
    findings = [f"{result['id']} ({result['severity']}): {result['finding']}"
                for result in results if result["severity"] in SERIOUS]
    low = [result["id"] for result in results if result["severity"] == "LOW"]
    return Verdict(not findings,
                   f"testssl, {len(results)} results; medium or worse: "
                   f"{'; '.join(findings) or 'none'}; low: {', '.join(low) or 'none'}")
