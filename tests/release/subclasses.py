"""A user's own classes. Stored pickles name them, so they must keep their names and this module."""

import unihash
from unihash.families import Tabulation


class LabelledCuckooTable(unihash.CuckooTable):
    def __init__(self, label, *arguments, **options):
        super().__init__(*arguments, **options)
        self.label = label


class SlottedSwissTable(unihash.SwissTable):
    __slots__ = ("label",)


class LabelledIntTable(unihash.IntTable):
    pass


class LabelledStrTable(unihash.StrTable):
    pass


class LabelledPerfectMap(unihash.PerfectMap):
    pass


class LabelledBloomFilter(unihash.BloomFilter):
    pass


class LabelledIndex(unihash.SimHashIndex):
    pass


class OwnFamily(unihash.HashFamily):
    def draw(self, buckets, seed=None):
        return Tabulation().draw(buckets, seed)


class OwnTable(unihash.Table):
    """The five methods that the interface asks for, over a dict."""

    def __init__(self, *arguments, **options):
        self._items = {}
        super().__init__(*arguments, **options)

    def __getitem__(self, key):
        return self._items[key]

    def __setitem__(self, key, value):
        self._items[key] = value

    def __delitem__(self, key):
        del self._items[key]

    def __iter__(self):
        return iter(self._items)

    def __len__(self):
        return len(self._items)
