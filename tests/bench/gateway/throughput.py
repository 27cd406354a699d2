"""A small query, authenticated and audited, runs at half the rate of /healthz or more."""

import json
import time
from statistics import median

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from check import SMALL_QUERY, Verdict, example_site
from harness import Site
from wrk import Load

ROUNDS = 5
ISSUER = "https://idp.example"


def accept_a_token(site: Site) -> str:
    key = rsa.generate_private_key(65537, 2048)
    public = json.loads(jwt.algorithms.RSAAlgorithm.to_jwk(key.public_key()))
    (site.folder / "jwks.json").write_text(json.dumps({"keys": [{**public, "kid": "1"}]}))
    settings = {"issuer": ISSUER, "audience": "viewgate", "jwks_file": "jwks.json"}
    site.edit("viewgate.yaml", "auth:", f"auth:\n  jwt: {json.dumps(settings)}")
    claims = {"iss": ISSUER, "aud": "viewgate", "sub": "nurse2", "exp": int(time.time()) + 3600,
              "groups": ["nurses"], "wards": ["ward7"]}
    return str(jwt.encode(claims, key, "RS256", {"kid": "1"}))  # type: ignore[arg-type]


def rate(load: Load) -> float:
    tally = load.run(seconds=1)
    assert tally.lost == tally.refused == 0, tally
    return tally.requests / tally.seconds


def check() -> Verdict:
    with example_site() as site:
        token = accept_a_token(site)
        site.start()
        loads = [Load(site.port, "/healthz"), Load(site.port, SMALL_QUERY, site.keys["nurse1"]),
                 Load(site.port, SMALL_QUERY, token)]
        # Taking turns spreads the machine's other work over all three.
        rounds = [[rate(load) for load in loads] for _ in range(ROUNDS)]
    by_key, by_token = (median(rates[n] / rates[0] for rates in rounds) for n in (1, 2))
    return Verdict(min(by_key, by_token) >= 0.5,
                   f"a small query runs at {by_key:.2f} of /healthz's rate with an API key and "
                   f"{by_token:.2f} with a JWT; /healthz: "
                   f"{median(rates[0] for rates in rounds):,.0f} a second")
