"""InvertedIndex: from terms to the documents that hold them."""

import bisect
import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._inputs.column import read_cells
from unihash._inputs.errors import described, in_row
from unihash._inputs.pairs import each_pair
from unihash._inverted.inverted_index_c import Lexicon, read_lists, write_lexicon, write_lists
from unihash._storage.errors import damaged
from unihash._storage.ids import Id, are_extended, as_id, rank
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash._storage.values import PackedValues, packed
from unihash.tables import ChainingTable

_BLOCK_SIZE = 16  # terms; a lookup reads half a block, and a block costs 24 bytes and a whole term
_MAX_DOCUMENTS = 2**32 - 1


@exported()
class InvertedIndex(Saveable):
    """A compact, read-only index from terms to the ids of the documents that contain them.

    Queries return a list of ids in ascending order: ints, then strs, then other types. Finding a
    term takes O(log terms), and the rest of a query is roughly linear in the postings it reads.

    Args:
        documents: A mapping from id to terms, or an iterable of (id, terms) pairs. If an id is
            repeated, the last pair wins. A term is a str, and is matched exactly. An id is an int,
            str, bytes, UUID, path, enum member, IP address, date or time, or a tuple of those.
    """

    __slots__ = ("__weakref__", "_arrays", "_block_size", "_ids", "_lexicon", "_source")

    _kind = "InvertedIndex"
    _may_hold_originals = True

    def __init__(
        self, documents: Mapping[Any, Iterable[str]] | Iterable[tuple[Any, Iterable[str]]]
    ) -> None:
        terms, held = _number_terms(documents)
        ids = sorted(held, key=rank)
        check_int("the number of documents", len(ids), 0, _MAX_DOCUMENTS)
        order = sorted(range(len(terms)), key=terms.__getitem__)
        used, members, starts = _invert([held[id] for id in ids], order)
        postings, sizes = write_lists(members, starts)
        text, entries, blocks = write_lexicon([terms[order[i]] for i in used], sizes, _BLOCK_SIZE)
        parts = {"text": text, "entries": entries, "blocks": blocks, "postings": postings}
        state = State("the index", 1, False, {"block_size": _BLOCK_SIZE, **parts}, {})
        self._open(state, packed(ids, are_extended(ids)))

    def postings(self, term: str) -> list[Any]:
        """Returns the ids of the documents that contain `term`."""
        return self._ids_of(self._read(term, whole=True))

    def all_of(self, terms: Iterable[str]) -> list[Any]:
        """Returns the ids of the documents that contain all `terms`; with no terms, every id."""
        lists = sorted(self._read_each(terms), key=len)
        if not lists:
            return self._ids.tolist()
        common = lists[0]
        for longer in lists[1:]:
            common = common[longer.take(longer.searchsorted(common), mode="clip") == common]
        return self._ids_of(common)

    def any_of(self, terms: Iterable[str]) -> list[Any]:
        """Returns the ids of the documents that contain at least one of `terms`."""
        lists = self._read_each(terms)
        return self._ids_of(_sorted_once(np.concatenate(lists))) if lists else []

    def prefix(self, text: str) -> list[Any]:
        """Returns the ids of the documents that contain a term starting with `text`."""
        return self._ids_of(_sorted_once(self._read(text, whole=False)))

    def terms(self, prefix: str = "") -> list[str]:
        """Returns the terms that start with `prefix`, sorted by code point."""
        found: list[str] = []
        self._read(prefix, whole=False, terms=found)
        return found

    @property
    def nbytes(self) -> int:
        """The memory used by the terms, the postings and the ids, in bytes."""
        return self._ids.nbytes + sum(part.nbytes for part in self._arrays.values())

    def __len__(self) -> int:
        """The number of documents."""
        return len(self._ids)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.nbytes

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} documents in {self.nbytes:,} bytes>"

    def _read(
        self, text: str, *, whole: bool, terms: list[str] | None = None
    ) -> NDArray[np.uint32]:
        """The postings of the terms that `text` matches, as positions among the ids."""
        wanted = _encoded(text)
        try:
            cuts = self._lexicon.scan(wanted, whole, terms)
            return read_lists(self._arrays["postings"], cuts, len(self._ids))
        except ValueError as error:
            raise damaged(self._source, error) from None

    def _read_each(self, terms: Iterable[str]) -> list[NDArray[np.uint32]]:
        distinct = dict.fromkeys(read_cells(terms, "terms"))
        return [self._read(term, whole=True) for term in distinct]

    def _ids_of(self, positions: NDArray[np.uint32]) -> list[Any]:
        numbers = self._ids.arrays.get("numbers")
        if numbers is None:
            return list(map(self._ids.__getitem__, positions.tolist()))
        ids: list[Any] = numbers.take(positions).tolist()
        return ids

    def _saved_state(self) -> dict[str, Any]:
        return {"block_size": self._block_size, "ids": self._ids.entry(), **self._arrays}

    def _restore(self, state: State) -> None:
        self._open(state, PackedValues(state.part("ids")))

    def _open(self, state: State, ids: PackedValues) -> None:
        self._source, self._ids = state.source, ids
        self._block_size = state.integer("block_size", 1, 64)
        check_int("the number of documents", len(self._ids), 0, _MAX_DOCUMENTS)
        parts = {name: state.array(name, np.uint8) for name in ("text", "entries", "postings")}
        parts["blocks"] = state.array("blocks", np.uint64, None, 3)
        self._arrays = parts
        self._lexicon = Lexicon(parts["text"], parts["entries"], parts["blocks"], self._block_size)


def _encoded(term: object) -> bytes:
    """UTF-8, which sorts as the code points do."""
    if not isinstance(term, str):
        raise TypeError(f"a term must be a str, not {described(term)}")
    return str.encode(term, "utf-8", "surrogatepass")


def _number_terms(documents: Any) -> tuple[list[bytes], Mapping[Id, bytes]]:
    """The terms as they first appear, and for each id the uint32 positions of its terms there."""
    numbers: defaultdict[str, int] = defaultdict(itertools.count().__next__)
    held: ChainingTable[Id, bytes] = ChainingTable()  # dict is quadratic on some ids
    counts = array("Q")  # of the distinct terms, after each document
    for id, terms in each_pair(documents, "documents", splits_text=False):
        try:
            terms = read_cells(terms, "the terms of a document")
            held[as_id(id)] = array("I", map(numbers.__getitem__, terms)).tobytes()
        except TypeError as error:
            raise in_row(error, len(counts)) from None
        counts.append(len(numbers))
    encoded: list[bytes] = []
    try:
        for term in numbers:
            encoded.append(_encoded(term))
    except TypeError as error:
        raise in_row(error, bisect.bisect(counts, len(encoded))) from None
    return encoded, held


def _invert(
    held: list[bytes], order: list[int]
) -> tuple[list[int], NDArray[np.uint32], NDArray[np.intp]]:
    """The ranks in `order` that some document holds, their documents, and where each begins."""
    ranks = np.empty(len(order), np.uint64)
    ranks[order] = np.arange(len(order))
    pairs = ranks[np.frombuffer(b"".join(held), np.uint32)] << np.uint64(32)
    pairs |= np.arange(len(held), dtype=np.uint32).repeat([len(terms) // 4 for terms in held])
    pairs = _sorted_once(pairs)
    ranks = pairs >> np.uint64(32)
    starts = np.flatnonzero(_differs_from_previous(ranks))
    return ranks[starts].tolist(), pairs.astype(np.uint32), starts


def _sorted_once(numbers: NDArray[Any]) -> NDArray[Any]:
    """As np.unique, but in place, and without the hashing that makes that slow from NumPy 2.3."""
    numbers.sort()
    distinct: NDArray[Any] = numbers[_differs_from_previous(numbers)]
    return distinct


def _differs_from_previous(numbers: NDArray[Any]) -> NDArray[np.bool_]:
    differs = np.ones(len(numbers), np.bool_)
    np.not_equal(numbers[1:], numbers[:-1], out=differs[1:])
    return differs
