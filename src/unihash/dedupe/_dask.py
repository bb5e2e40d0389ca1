"""The minhash method on a Dask bag, in three shuffles.

1. Each partition sketches its texts, and sends each band's key to the partition that it hashes to.
2. There, each bucket of two or more gets a host, and asks the homes of its members to send them.
3. The homes send those texts, and each host runs the search of one machine on its own buckets.

Only texts in shared buckets travel. A bucket's host is the home of one of its members, so the many
buckets that a few near copies share have one host, and each copy travels once. A pair belongs to
the first band that it shares, so it is found once, with no shuffle to remove repeats.
"""

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import require, show
from unihash._base.exports import exported
from unihash.dedupe._links import Corpus
from unihash.dedupe._minhash import SIZE, BandSearch, check_threshold, number_buckets
from unihash.dedupe._reading import RecordReader, Shapes, rank_names, spell_out
from unihash.dedupe._records import BLANK, collapse, long_majority
from unihash.families import Polynomial

if TYPE_CHECKING:
    from dask.bag import Bag

Record = tuple[Any, str]
Parcel = tuple[int, Any]  # the partition that it is for, and its content
Delivery = Iterable[tuple[int, list[Parcel]]]

# A text is named by its hash: a partition that is computed again may come in another order.
_MEMBER = np.dtype([("key", "u8"), ("text", "u8"), ("home", "u4"), ("band", "u1")])
_REQUEST = np.dtype([("text", "u8"), ("host", "u4"), ("band", "u1")])


class _Parsed(NamedTuple):
    """A partition's records, until all partitions have agreed on the order of named fields."""

    ids: list[Any]
    records: list[Any]
    shapes: Shapes


class _Guest(NamedTuple):
    position: tuple[int, int]  # in the bag
    id: Any
    text: str
    bands: int  # a bit for each band whose bucket this host has


@exported("unihash.dedupe")
def find_duplicates_dask(bag: "Bag", *, threshold: float = 0.8) -> "Bag":
    """Finds near-duplicate texts in a Dask bag with MinHash LSH. It needs the `dask` extra.

    It returns a lazy bag of `(id, id, Jaccard similarity)` in no particular order. The pairs are
    the same as those of `find_duplicates(texts, method="minhash", threshold=threshold)`. In each
    pair, the id that comes earlier in `bag` is first. Nothing is gathered on the client, and a
    worker's memory use is linear in the size of the texts that it holds.

    Args:
        bag: A `dask.bag.Bag` of `(id, text)` pairs.
        threshold: The minimum Jaccard similarity of a pair, from 0.04 to 1.
    """
    bags = require("dask.bag", "dask")
    if not isinstance(bag, bags.Bag):
        raise TypeError(f"bag must be a dask.bag.Bag of (id, text), not {show(bag)}")
    threshold, count = check_threshold(threshold), bag.npartitions
    homes = bags.from_sequence(range(count), npartitions=count)

    def shuffle(parcels: Any) -> Any:
        # What Bag.groupby runs, but with a hash that lets a parcel name its partition.
        delivered = bags.core.groupby_tasks(parcels, operator.itemgetter(0), hash=int)
        return bags.Bag(delivered.dask, delivered.name, count)

    parsed = bags.map_partitions(_parse, bag)
    ranks = parsed.reduction(_shapes, _merge_shapes).apply(rank_names)
    records = bags.map_partitions(_spell_out, parsed, ranks)
    search = records.reduction(_vote, sum).apply(functools.partial(_choose_search, threshold))
    members = shuffle(bags.map_partitions(_send_keys, records, homes, search, count))
    requests = shuffle(members.map_partitions(_request_texts))
    guests = shuffle(bags.map_partitions(_send_texts, records, homes, requests))
    pairs: Bag = guests.map_partitions(_host, search).flatten()
    return pairs


def _choose_search(threshold: float, majority: int) -> BandSearch:
    return BandSearch(threshold, long_texts=majority > 0)


def _parse(partition: Iterable[Any]) -> list[_Parsed]:
    reader, ids, records = RecordReader(), [], []
    for pair in partition:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"the bag must hold (id, text) pairs, not {show(pair)}")
        ids.append(pair[0])
        records.append(pair[1] if type(pair[1]) is str else reader.read(pair[1]))
    return [_Parsed(ids, records, reader.shapes)]


def _shapes(partition: Iterable[_Parsed]) -> Shapes:
    return _merge_shapes(parsed.shapes for parsed in partition)


def _merge_shapes(parts: Iterable[Shapes]) -> Shapes:
    return dict.fromkeys(itertools.chain.from_iterable(parts))


def _spell_out(partition: Iterable[_Parsed], ranks: dict[Any, int]) -> list[Record]:
    (parsed,) = partition
    return list(zip(parsed.ids, spell_out(parsed.records, ranks), strict=True))


def _vote(records: Iterable[Record]) -> int:
    return long_majority(text for _, text in records)


def _names(records: list[Record]) -> NDArray[np.uint64]:
    return Polynomial().draw(2**64, seed=0).many([text for _, text in records])


def _parcels(rows: NDArray[np.void], destinations: NDArray[Any]) -> list[Parcel]:
    order = np.argsort(destinations, kind="stable")
    partitions, starts = np.unique(destinations[order], return_index=True)
    return list(zip(partitions.tolist(), np.split(rows[order], starts)[1:], strict=True))


def _contents(delivery: Delivery) -> list[Any]:
    return [content for _, parcels in delivery for _, content in parcels]


def _send_keys(
    records: list[Record], home: list[int], search: BandSearch, count: int
) -> list[Parcel]:
    distinct, places = collapse([text for _, text in records])
    keys = search.keys(Corpus(distinct))[places[places != BLANK]]
    members = np.empty(keys.shape, _MEMBER)
    members["key"], members["band"], members["home"] = keys, np.arange(keys.shape[1]), home[0]
    members["text"] = _names(records)[places != BLANK, None]
    return _parcels(members.ravel(), (keys.ravel() >> np.uint64(32)) % np.uint64(count))


def _request_texts(delivery: Delivery) -> list[Parcel]:
    members = np.concatenate([np.empty(0, _MEMBER), *_contents(delivery)])
    # Two bands with one key merely share a host, which tells them apart again.
    buckets, is_shared = number_buckets(members["key"])
    members, buckets = members[is_shared], buckets[is_shared]
    order = np.lexsort((members["home"], members["text"], buckets))
    members, buckets = members[order], buckets[order]
    requests = np.empty(len(members), _REQUEST)
    requests["text"], requests["band"] = members["text"], members["band"]
    requests["host"] = members["home"][np.searchsorted(buckets, buckets)]
    return _parcels(requests, members["home"])


def _send_texts(records: list[Record], home: list[int], delivery: Delivery) -> list[Parcel]:
    bands: defaultdict[int, defaultdict[int, int]] = defaultdict(lambda: defaultdict(int))
    for requests in _contents(delivery):
        for name, host, band in requests.tolist():
            bands[name][host] |= 1 << band
    guests = defaultdict(list)
    for position, name in enumerate(_names(records).tolist()):
        for host, hosted in bands.get(name, {}).items():
            guests[host].append(_Guest((home[0], position), *records[position], hosted))
    return list(guests.items())


def _host(delivery: Delivery, search: BandSearch) -> list["_HostedPairs"]:
    guests = itertools.chain.from_iterable(_contents(delivery))
    return [_HostedPairs(sorted(guests, key=operator.attrgetter("position")), search)]


@attrs.frozen
class _HostedPairs:
    """Finds pairs as they are read, so Dask can count or write them without holding them all."""

    guests: list[_Guest]
    search: BandSearch

    def __iter__(self) -> Iterator[tuple[Any, Any, float]]:
        distinct, places = collapse([guest.text for guest in self.guests])
        copies: list[list[_Guest]] = [[] for _ in distinct]
        for guest, place in zip(self.guests, places.tolist(), strict=True):
            copies[place].append(guest)
        for same in copies:
            if same[0].bands & 1:  # copies share every band, so they belong to the first
                yield from ((a.id, b.id, 1.0) for a, b in itertools.combinations(same, 2))

        masks = b"".join(same[0].bands.to_bytes(SIZE // 8, "little") for same in copies)
        wanted = np.unpackbits(np.frombuffer(masks, np.uint8), bitorder="little").reshape(-1, SIZE)
        for links in self.search.links(Corpus(distinct), wanted.astype(bool)):
            for first, second, score in links.rows():
                for a, b in itertools.product(copies[first], copies[second]):
                    yield (a.id, b.id, score) if a.position < b.position else (b.id, a.id, score)
