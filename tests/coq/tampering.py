"""Certificates of every kind, and ways to damage them that range from subtle to gross."""

import json

import efx_verified as efx

import format_3
import samples
from samples import some
from support import CORPUS, WRONG_EVERYWHERE, places

CLAIMS = list(efx.checker.CLAIMS)
NUMBERS = [
    0,
    1,
    2,
    3,
    50,
    "1/2",
    "0.5",
    "007",
    "1/01",
    "1.",
    ".5",
    "2/0",
    "1/3/4",
    "٣",
    10**400 - 1,
    "9" * 401,
]
FIELDS = {"seats": {}, "loads": {}, "chores": True, "clashes": [], "entitlements": {}, "unallocated": []}
FIELDS |= {"notes": {}, "rule": "waste", "cut": {"goods": []}, "conflicts": {}, "?": 0}
FIELDS |= {"pins": {}, "quotas": [], "absent": [], "present": [], "need": [], "name": "x", "times": 2}
FIELDS |= {"per": "group", "agent": "a", "good": "x", "quota": 1}
BYTES = [
    *(bytes([b]) for b in b'{}[],:"\\0-.e \t\x00\x1f\x7f\x80\xff'),
    b"\\u0061",
    b"\\ud800",
    b"\xed\xa0\x80",
    b"",
]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-be", "utf-32-le"]


def corpus():
    paths = [path for path in sorted(CORPUS.glob("*/*.json")) if path.stat().st_size < 20_000]
    return [document for path in paths if "claim" in (document := json.loads(path.read_text()))]


def fresh(rng):
    """A true certificate for a random instance, or a plausible allocation under a random claim."""
    style = rng.choice(["plain", "plain", "theorem", "terms", "terms", "terms", "quotas", "quotas", "close"])
    if style == "close":
        return format_3.any_certificate(rng)
    if style == "theorem":
        theorem = rng.choice([1, 2])
        instance, root = samples.theorem_instance(rng, theorem, rng.choice([*samples.KINDS, "monotone"]))
        return efx.solve(
            instance, method=["hypergraph", "multi-hypergraph"][theorem - 1], root=root
        ).certificate
    draw = {"plain": samples.any_instance, "terms": samples.with_terms, "quotas": samples.with_quotas}
    instance = draw[style](rng)
    if style == "plain" and rng.random() < 0.2:
        return efx.solve(instance, method="charity").certificate
    certificate = efx.solve(instance, method="brute", orientation=rng.random() < 0.4).certificate
    if "allocation" in certificate and rng.random() < 0.4:
        certificate |= {
            "format": max(certificate["format"], "efx-certificate/2"),
            "claim": rng.choice(["ef1-allocation", "efx-allocation"]),
        }
    return certificate


def move_a_good(rng, certificate):
    instance = certificate["instance"]
    holders = [certificate["allocation"], *[c["orientation"] for c in [certificate.get("construction")] if c]]
    bundles, good = rng.choice(holders), rng.choice(list(instance["goods"]))
    if givers := [bundle for bundle in bundles.values() if good in bundle]:
        rng.choice(givers).remove(good)
    if rng.random() < 0.85:
        bundles.setdefault(rng.choice(instance["goods"][good] + instance["agents"]), []).append(good)


def is_format_3(rng, certificate):
    """Now and then an older format is taken for it, which must then refuse what is new."""
    return certificate["format"].endswith("3") or rng.random() < 0.1


def add_a_lemma(rng, certificate):
    refutation, instance = certificate["refutation"], certificate["instance"]
    for step in refutation["proof"]:
        step["hints"] = [hint + 1 if isinstance(hint, int) else hint for hint in step["hints"]]
    if is_format_3(rng, certificate):
        refutation["lemmas"].insert(0, format_3.any_lemma(rng, instance))
    else:
        refutation["lemmas"].insert(0, samples.any_lemma(rng, instance["agents"], list(instance["goods"])))


def add_a_step(rng, certificate):
    refutation, goods = certificate["refutation"], list(certificate["instance"]["goods"])
    numbers, proof = range(1, len(refutation["variables"]) + 1), refutation["proof"]
    clause = [rng.choice([k, -k]) for k in some(rng, numbers, rng.random())]
    hints = rng.choices([*goods, *range(1, len(refutation["lemmas"]) + len(proof))], k=rng.randint(1, 4))
    proof += [{"clause": clause, "hints": hints}, proof[-1]]


def claim_a_cut(rng, certificate):
    side = rng.choice(["goods", "agents"])
    for field in ("allocation", "refutation", "construction"):
        certificate.pop(field, None)
    certificate["cut"] = {side: some(rng, certificate["instance"][side], 0.7)}
    if is_format_3(rng, certificate) and rng.random() < 0.7:
        certificate["cut"] = format_3.any_cut(rng, certificate["instance"])
    certificate["format"] = max(certificate["format"], "efx-certificate/2")
    certificate["claim"] = rng.choice(CLAIMS[-2:])


def add_pins_and_quotas(rng, certificate):
    certificate["instance"] |= samples.pins_and_quotas(rng, certificate["instance"])
    if rng.random() < 0.9:
        certificate["format"] = "efx-certificate/3"


def change_the_claim(rng, certificate):
    if "construction" in certificate:
        root = rng.choice(certificate["instance"]["agents"])
        certificate["construction"] |= rng.choice([{"root": root}, {"theorem": rng.choice([1, 2])}])
    else:
        certificate |= rng.choice(
            [{"claim": rng.choice(CLAIMS)}, {"format": f"efx-certificate/{rng.choice('123')}"}]
        )


def change_a_number(rng, certificate):
    node, key = rng.choice([(node, key) for node, key in places(certificate) if type(node[key]) is int])
    node[key] = rng.choice([node[key] + 1, node[key] - 1, -node[key], f"{node[key]}/3", rng.choice(NUMBERS)])


def change_a_name(rng, certificate):
    instance = certificate["instance"]
    names = list(rng.choice([instance["agents"], instance["goods"]]))
    node, key = rng.choice(
        [(node, key) for node, key in places(certificate) if node[key] in names or key in names]
    )
    if key in names:
        node[rng.choice([*names, "?"])] = node.pop(key)
    else:
        node[key] = rng.choice([*names, "?"])


def change_the_shape(rng, certificate):
    node, key = rng.choice(list(places(certificate)))
    match rng.randrange(5):
        case 0:
            node[key] = json.loads(json.dumps(rng.choice(WRONG_EVERYWHERE)))
        case 1:
            del node[key]
        case 2 if isinstance(node, list):
            rng.shuffle(node)
        case 2:
            node.update(json.loads(json.dumps([rng.choice(list(FIELDS.items()))])))
        case _ if isinstance(node, list):
            node.append(node[key])
        case _:
            node[f"{key}<again>"] = node[key]


DAMAGE = [add_a_lemma, add_a_step, claim_a_cut, change_the_claim, change_a_name, change_the_shape]
DAMAGE += [add_pins_and_quotas, *[move_a_good, change_a_number] * 2]


def tampered(rng, original):
    """The bytes of a certificate that is changed in one place or more. It may still hold."""
    certificate, changes = json.loads(original), rng.choice([1, 1, 1, 2, 3])
    for damage in rng.choices(DAMAGE, k=50):
        try:
            damage(rng, certificate)
        except (LookupError, TypeError, AttributeError, ValueError):  # it does not fit this certificate
            continue
        if not (changes := changes - 1):
            break
    text = json.dumps(certificate).replace("<again>", "")
    data = text.encode(rng.choice(ENCODINGS) if rng.random() < 0.02 else "utf-8")
    if rng.random() < 0.05:
        place = rng.randrange(len(data))
        data = data[:place] + rng.choice(BYTES) + data[place + rng.randint(0, 1) :]
    return data
