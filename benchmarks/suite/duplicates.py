"""`find_duplicates`: its time for each method, and the quality of its defaults."""

from functools import partial

import unihash

from . import records
from .measuring import Figures, tracker, unless_too_old

METHODS = ["fields", "exact", "cosine", "minhash", "simhash"]
KINDS = ["addresses", "persons", "citations", "institutions"]


class Duplicates:
    def setup_cache(self):
        figures, addresses = Figures(), records.addresses(20_000)[0]
        jobs = {method: (addresses, method) for method in METHODS}
        jobs["documents"] = records.documents(5_000)[0], "auto"
        for job, (texts, method) in jobs.items():
            search = partial(unihash.find_duplicates, texts, method=method)
            figures.time(("time", job), search, len(texts), rounds=3)
        for kind in KINDS:
            texts, labels = getattr(records, kind)(3_000)
            with unless_too_old():
                pairs = unihash.find_duplicates(texts).pairs
                figures["errors", kind] = 1 - records.pairwise_f1(pairs, labels)
        return figures

    track_time = tracker("time", "Find duplicates", "ns per record", job=[*METHODS, "documents"])
    track_errors = tracker(
        "errors", "Errors of find_duplicates with its defaults", "1 - pairwise F1", records=KINDS
    )
