"""`find_duplicates`: its time for each method, and the quality of its defaults."""

from unihash import find_duplicates

from . import records


class Search:
    version = 1
    params = (["fields", "exact", "cosine", "minhash", "simhash", "documents"],)
    param_names = ("job",)
    number, repeat, rounds, warmup_time = 1, 3, 1, 0

    def setup_cache(self):
        return records.addresses(20_000)[0], records.documents(5_000)[0]

    def time_find_duplicates(self, texts, job):
        if job == "documents":
            find_duplicates(texts[1])
        else:
            find_duplicates(texts[0], method=job)


class Defaults:
    version = 1
    params = (["addresses", "persons", "citations", "institutions"],)
    param_names = ("records",)
    unit = "1 - pairwise F1"

    def track_errors(self, kind):
        texts, labels = getattr(records, kind)(3_000)
        return 1 - records.pairwise_f1(find_duplicates(texts).pairs, labels)
