"""MinimalPerfectHash against bbhash and phobic, and PerfectMap against other static maps."""

import tempfile
import time
from functools import cache, partial
from pathlib import Path

import numpy as np

import unihash

from . import inputs
from .loops import look_up
from .measuring import best_seconds, held_bytes, in_new_process, peak_gigabytes
from .registry import Chart, Lazy, Timed, Value, case

bbhash, phobic = Lazy("bbhash"), Lazy("phobic")
fastconstmap, marisa = Lazy("fastconstmap"), Lazy("marisa_trie")

KINDS = ["random ints", "words"]
GAMMA = 1.0  # bbhash at its smallest
PHOBIC_BUCKETS = {"phobic, fast": 2, "phobic, small": 4}  # larger ones take far longer to build


def saved_bits(save, count):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved")
        save(str(path))
        return 8 * path.stat().st_size / count


def are_permutations(*answers):
    return all(np.array_equal(np.sort(each), np.arange(len(answers[0]))) for each in answers)


def other_hashes(keys):
    """The peers of each job. Each gets the keys in the form that it takes fastest."""
    count, listed, rows = len(keys), keys.tolist(), keys.view(np.uint8).reshape(-1, 8)
    packed = list(map(bytes, rows))
    options = {"load_factor": 1.0, "num_threads": 1, "seed": 0, "assume_unique": True}
    builds = {"bbhash": partial(bbhash.PyMPHF, listed, count, 1, GAMMA)} | {
        name: partial(phobic.build, packed, bucket_size=size, **options)
        for name, size in PHOBIC_BUCKETS.items()
    }
    built = {name: build() for name, build in builds.items()}
    bb = built.pop("bbhash")
    sizes = {name: 8 * len(h.to_bytes()) / count for name, h in built.items()}
    batches = {name: partial(h.lookup_fixed, rows, num_threads=1) for name, h in built.items()}
    singles = {name: partial(look_up, h, packed) for name, h in built.items()}
    return {
        "saved size": sizes | {"bbhash": saved_bits(bb.save, count)},
        "build": builds,
        "`many`": batches | {"bbhash": partial(bb.lookup_many, listed)},
        "`h(key)`": singles | {"bbhash": lambda: list(map(bb.lookup, listed))},
    }


@case(
    race={"perfect": {"keys": ["random ints", "dense ints"], "size": 10**6}},
    dashboard={"keys": KINDS, "size": 300_000},
    time=Chart(["build", "`many`"], "Minimal perfect hashing", "ns per key"),
    size=Chart("saved size", "Size of a perfect hash", "bits per key"),
)
def hashes(keys, size):
    column = inputs.KEYS[keys](size)
    build, theirs = partial(unihash.MinimalPerfectHash, column), cache(lambda: other_hashes(column))
    ours, listed = build(), inputs.listed(column)

    def figure(kind, job, *our_side, **details):
        return kind(f"{job}, {keys}", *our_side, lambda: theirs()[job], alias=job, **details)

    def at_most(peers):
        return {"bbhash": 2.4 / peers["bbhash"]}

    yield figure(Value, "saved size", "bits", saved_bits(ours.save, size), targets=at_most)
    yield figure(Timed, "build", size, build, targets={"bbhash": 1})
    many = partial(ours.many, column)
    yield figure(Timed, "`many`", size, many, agree=are_permutations, targets={"bbhash": 0.1})
    yield figure(Timed, "`h(key)`", size, lambda: list(map(ours, listed)))


def other_maps(ours, model, hits, misses):
    """The same for maps. The trie gives each word a number of its own choice, and has no values."""
    count, words, text = len(model), list(model), " ".join(model)
    builds = {
        "fastconstmap": partial(fastconstmap.VerifiedConstMap, model),
        "marisa-trie": partial(marisa.Trie, words),
    }
    constant, trie = (build() for build in builds.values())
    assert all(word in trie for word in hits) and not any(map(trie.get, misses))
    mappings = {"dict": model, "fastconstmap": constant, "marisa-trie": trie}

    def batches(asked):
        assert ours.get_many(asked, None) == constant.get_many(asked) == list(map(model.get, asked))
        return {
            "dict": lambda: list(map(model.get, asked)),
            "fastconstmap": partial(constant.get_many, asked),
            "marisa-trie": lambda: list(map(trie.get, asked)),
        }

    in_dict = held_bytes(lambda: dict(zip(text.split(), range(count), strict=True))) / count
    return {
        "build": builds,
        "`get_many`, hits": batches(hits),
        "`get_many`, misses": batches(misses),
        "`m[key]`": {name: partial(look_up, each, hits) for name, each in mappings.items()},
        "size": {"dict": in_dict} | {n: saved_bits(mappings[n].save, count) / 8 for n in builds},
    }


@case(
    race={"perfect": {"keys": "words", "size": inputs.WORDS}},
    dashboard={"keys": KINDS, "size": 50_000},
    time=Chart(["build", "`m[key]`"], "PerfectMap", "ns per key"),
)
def maps(keys, size):
    present, misses = map(inputs.listed, inputs.present_and_absent(keys, size))
    model, hits = dict(zip(present, range(size), strict=True)), inputs.shuffled(present, size)
    ours, theirs = unihash.PerfectMap(model), cache(lambda: other_maps(ours, model, hits, misses))

    def figure(kind, job, *our_side, **details):
        return kind(f"`PerfectMap`: {job}", *our_side, lambda: theirs()[job], alias=job, **details)

    yield figure(Timed, "build", size, partial(unihash.PerfectMap, model))
    for job, asked in ("`get_many`, hits", hits), ("`get_many`, misses", misses):
        batch = partial(ours.get_many, asked, None)
        yield figure(Timed, job, size, batch, targets={"fastconstmap": 1.5})
    yield figure(Timed, "`m[key]`", size, partial(look_up, ours, hits))
    yield figure(Value, "size", "bytes", lambda: saved_bits(ours.save, size) / 8)


def alone(is_peer, size):
    build = bbhash.PyMPHF if is_peer else unihash.MinimalPerfectHash
    keys = np.arange(size)  # multiples of an odd number modulo 2**63, made in place
    keys *= 0x1E3779B97F4A7C15
    keys &= 2**63 - 1
    keys = keys.tolist() if is_peer else keys
    start = time.perf_counter()
    perfect = build(keys, size, 1, GAMMA) if is_peer else build(keys)
    seconds, peak = time.perf_counter() - start, peak_gigabytes()

    many, asked = perfect.lookup_many if is_peer else perfect.many, keys[: 10**6]
    (lookup,) = best_seconds(lambda: many(asked), rounds=3)
    checked, taken = asked if is_peer else keys, np.zeros(size, bool)
    taken[many(checked)] = True
    assert taken.sum() == len(checked)
    return seconds, peak, saved_bits(perfect.save, size), 1e9 * lookup / len(asked)


@case(race={"perfect_large": {"size": 10**8}})
def at_scale(size):
    """Each side has a process of its own. It needs about 8 GB."""
    figures = [in_new_process(alone, is_peer, size) for is_peer in (False, True)]
    jobs = {"build": "s", "peak memory with the input": "GB", "saved size": "bits", "`many`": "ns"}
    for (job, unit), ours, theirs in zip(jobs.items(), *figures, strict=True):
        yield Value(f"`MinimalPerfectHash`: {job}", unit, ours, {"bbhash": theirs})
