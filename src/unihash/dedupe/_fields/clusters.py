"""Duplicates within one collection: the clusters of an average-link tree, cut at the threshold."""

from collections.abc import Iterator

import attrs
import numpy as np

from unihash._base.arrays import Floats
from unihash._base.seeds import SeedStream
from unihash._grouping.graph import components
from unihash._grouping.ragged import blocks, ranges
from unihash.dedupe._fields.graph import Graph
from unihash.dedupe._fields.merges import LEVELS, MergeTree
from unihash.dedupe._fields.threshold import CHOICES, least_doubted
from unihash.dedupe._fields.vectors import FieldVectors
from unihash.dedupe._histograms import BINS, bins_of, has_gap, histogram
from unihash.dedupe._links import Progress, ScoredPairs

# One record on the wrong side of a cut makes a rival for each member of the cluster.
_RIVAL_WEIGHT = 0.3
_MOST_RIVALS = 1.5  # for each merge; with more, the clusters were cut out of one crowd
_FEWEST_TO_SAMPLE, _SAMPLE, _ALIKE = 8, 500, 0.15
_NEARLY_EQUAL = 0.9
# Without a gap, a small share of the records may go if a quarter of those are nearly equal.
_SMALL_SHARE, _PER_EQUAL_IF_SMALL = 0.05, 4
# Or else one in a hundred, and more for the nearly equal ones that chance does not explain.
_SHARE_WITHOUT_GAP, _EQUAL_BY_CHANCE, _PER_UNEXPLAINED = 0.01, 0.04, 12
_CAUTIOUS_CHOICES = np.arange(20, 96) / BINS
_LEVELS_A_LOOK, _HIGHEST_STOP, _LAST_VALLEY_BIN, _SWAMPED, _FEW_MERGES = 50, 0.5, 85, 10, 50
_PAIRS_A_STEP = 2**18


class Clusters:
    """`decisions` has a pair for each merge, with the mean similarity of the two clusters."""

    def __init__(
        self,
        vectors: FieldVectors,
        graph: Graph,
        threshold: float | None,
        copies: int,
        report: Progress,
    ) -> None:
        """`copies` counts the records that were left out because they equal another."""
        self.vectors, self.graph, self.copies, self.report = vectors, graph, copies, report
        self.tree, lowest = MergeTree(vectors, *graph.edges), int(graph.floor * LEVELS)
        for level in range(LEVELS, lowest - 1, -1):
            report("grouping", LEVELS - level, LEVELS - lowest)
            self.tree.merge_level(level)
            may_stop = level % _LEVELS_A_LOOK == 0 and level / LEVELS < (threshold or 1)
            if may_stop and self._is_swamped(level / LEVELS):
                self.graph = attrs.evolve(graph, floor=level / LEVELS)
                break
        merged = np.flatnonzero(self.tree.heights)
        parents, heights = self.tree.parents[merged], self.tree.heights[merged]
        self.decisions = ScoredPairs.of_ends(merged, parents, heights)

    def choose_threshold(self) -> tuple[float, bool]:
        """The threshold, and whether the scores show a gap. Without one, it is cautious."""
        if self._are_all_alike():
            return float(_CAUTIOUS_CHOICES[-1]), False
        heights, rivals = self.decisions.similarity, self._rivals()
        counts = histogram(heights)
        threshold = least_doubted(counts, _RIVAL_WEIGHT * rivals, self.graph)
        contested = rivals[np.searchsorted(CHOICES, threshold), round(threshold * BINS) :].sum()
        merges = np.count_nonzero(heights >= threshold)
        is_settled = contested <= _MOST_RIVALS * (merges + self.copies)
        if is_settled and has_gap(counts, threshold, self.copies):
            return threshold, True
        return self._cautious(threshold), False

    def _is_swamped(self, height: float) -> bool:
        """Whether chance merges come in such numbers that no threshold will lie this low."""
        if height > _HIGHEST_STOP:
            return False
        counts = histogram(self.tree.heights)[round(height * BINS) : _LAST_VALLEY_BIN]
        return bool(counts[0] > _SWAMPED * (counts.min() + _FEW_MERGES))

    def _are_all_alike(self) -> bool:
        """Whether even random pairs score well, as answers of yes and no do."""
        count = self.vectors.count
        if count < _FEWEST_TO_SAMPLE:
            return False
        stream = SeedStream(0, "random pairs")
        first, steps = ((stream.words(_SAMPLE) % n).astype(np.int64) for n in (count, count - 1))
        scores = self.vectors.similarities(first, (first + 1 + steps) % count)
        return bool(np.quantile(scores, 0.25) >= _ALIKE)

    def _cautious(self, threshold: float) -> float:
        """Only nearly equal records show that a file without a gap has duplicates at all."""
        heights, count = np.sort(self.decisions.similarity), self.vectors.count
        equal = self.copies + int(np.count_nonzero(heights >= _NEARLY_EQUAL))
        wanted = int(np.count_nonzero(heights >= threshold))
        if wanted <= min(_SMALL_SHARE * count, _PER_EQUAL_IF_SMALL * equal):
            return threshold
        unexplained = max(equal - _EQUAL_BY_CHANCE * count, 0)
        most = _SHARE_WITHOUT_GAP * count + _PER_UNEXPLAINED * unexplained
        merges = len(heights) - np.searchsorted(heights, _CAUTIOUS_CHOICES)
        too_low = (merges > most) | (threshold > _CAUTIOUS_CHOICES)
        return float(_CAUTIOUS_CHOICES[too_low[:-1].sum()])

    def links(self, threshold: float) -> Iterator[ScoredPairs]:
        """All pairs within each cluster. One scores no less than the merge that joined it."""
        merges = self.decisions.at_least(threshold)
        roots = components(self.vectors.count, merges.first, merges.second)
        members = np.argsort(roots, kind="stable")
        later = np.cumsum(np.bincount(roots))[roots[members]] - np.arange(len(members)) - 1
        for start, stop in blocks(np.cumsum(later), _PAIRS_A_STEP):
            self.report("listing the pairs", start, len(members))
            which, partners = ranges(np.arange(start, stop) + 1, later[start:stop])
            first, second = members[start + which], members[partners]
            own = self.vectors.similarities(first, second)
            joined = self.tree.meeting_heights(first, second)
            yield ScoredPairs(first, second, np.maximum(own, joined))

    def _rivals(self) -> Floats:
        """For each choice of threshold, a histogram of the edges that it would cut."""
        first, second, scores = self.graph.edges
        cells = bins_of(self.tree.meeting_heights(first, second)) * BINS + bins_of(scores)
        cut = np.bincount(cells, minlength=BINS**2).reshape(BINS, BINS).cumsum(axis=0)
        rivals: Floats = cut[np.round(CHOICES * BINS).astype(int) - 1]
        return rivals
