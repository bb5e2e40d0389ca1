"""Bands and rows: the curve that they give, and the searches for them."""

import math

import attrs

from unihash._base.checks import check_int, check_real
from unihash._base.exports import exported

MAX_SIZE = 2**16


def _check_bands(bands: int) -> int:
    return check_int("bands", bands, 1, MAX_SIZE)


def _check_rows(rows: int) -> int:
    return check_int("rows", rows, 1, MAX_SIZE)


@exported("unihash.similarity")
@attrs.frozen
class Banding:
    """The parameters of LSH banding, which splits a signature into `bands` bands of `rows` values.

    Two items become a candidate pair if they agree in every value of at least one band.

    Attributes:
        bands: The number of bands, from 1 to 65,536.
        rows: The number of hash values per band, from 1 to 65,536.
    """

    bands: int = attrs.field(converter=_check_bands)
    rows: int = attrs.field(converter=_check_rows)

    def probability(self, similarity: float) -> float:
        """Returns the probability that two items become a candidate pair.

        This is `1 - (1 - similarity**rows)**bands`, where `similarity` is the probability that the
        items agree in one hash value. For MinHash, that is their Jaccard similarity.
        """
        in_band = check_real("similarity", similarity, 0, 1) ** self.rows
        return 1.0 if in_band == 1 else -math.expm1(self.bands * math.log1p(-in_band))


def fewest_bands(similarity: float, recall: float, rows: int, most: int) -> Banding | None:
    """The banding of `rows` rows that just reaches `recall`, if `most` bands are enough."""
    if most < 1 or Banding(most, rows).probability(similarity) < recall:
        return None
    too_few, enough = 0, most
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if Banding(middle, rows).probability(similarity) < recall:
            too_few = middle
        else:
            enough = middle
    return Banding(enough, rows)


@exported("unihash.similarity")
def choose_banding(
    threshold: float,
    recall: float = 0.95,
    size: int = 128,
    *,
    bands: int | None = None,
    rows: int | None = None,
) -> Banding:
    """Returns the LSH banding that reaches a given recall at a similarity threshold.

    It picks the most rows that can reach the recall, which makes the probability curve steepest,
    and then the fewest bands. It raises ValueError if no banding can reach it.

    Args:
        threshold: The Jaccard similarity of the pairs to find, in (0, 1].
        recall: The minimum probability that a pair at `threshold` becomes a candidate, in (0, 1).
        size: The length of the signature, at most 65,536. `bands * rows` cannot exceed it.
        bands: Fixes the number of bands, so that only the rows are chosen.
        rows: Fixes the number of rows, so that only the bands are chosen. If you give both `bands`
            and `rows`, they are returned even if they do not reach `recall`.
    """
    threshold = check_real("threshold", threshold, 0, 1, "(]")
    recall = check_real("recall", recall, 0, 1, "()")
    size = check_int("size", size, 1, MAX_SIZE)
    bands = None if bands is None else check_int("bands", bands, 1, size)
    rows = None if rows is None else check_int("rows", rows, 1, size)
    if bands and rows:
        check_int("bands * rows", bands * rows, 1, size)
        return Banding(bands, rows)
    for tried in [rows] if rows else range(size // (bands or 1), 0, -1):
        if found := fewest_bands(threshold, recall, tried, bands or size // tried):
            return Banding(bands or found.bands, tried)
    given = f" with bands={bands}" if bands else f" with rows={rows}" if rows else ""
    raise ValueError(
        f"{size} hash values{given} cannot reach recall={recall} at threshold={threshold}: "
        "use more values, a higher threshold or a lower recall"
    )


@exported("unihash.similarity")
def separating_banding(
    near: float, far: float, near_probability: float, far_probability: float, size: int = 1024
) -> Banding:
    """Returns the smallest LSH banding that separates near pairs from far pairs.

    It raises ValueError if that takes more than `size` hash values.

    Args:
        near: The Jaccard distance (1 - similarity) up to which a pair counts as near.
        far: The Jaccard distance from which a pair counts as far. It must be above `near`.
        near_probability: The minimum probability that a near pair becomes a candidate.
        far_probability: The maximum probability that a far pair becomes a candidate.
        size: The maximum of `bands * rows`, at most 65,536.
    """
    near = check_real("near", near, 0, 1, "[)")
    far = check_real("far", far, near, 1, "(]")
    near_probability = check_real("near_probability", near_probability, 0, 1, "()")
    far_probability = check_real("far_probability", far_probability, 0, 1, "()")
    size = check_int("size", size, 1, MAX_SIZE)
    # More rows never need fewer bands, so the first that serves is the smallest.
    for rows in range(1, size + 1):
        found = fewest_bands(1 - near, near_probability, rows, size // rows)
        if found and found.probability(1 - far) <= far_probability:
            return found
    raise ValueError(
        f"{size} hash values cannot tell the distances {near} and {far} apart with those "
        "probabilities: increase size, or move near and far further apart"
    )
