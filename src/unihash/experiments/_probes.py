"""Probes against load factor, beside the curve that theory gives."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from unihash._base.checks import check_real
from unihash._base.exports import exported
from unihash._base.seeds import resolve_seed
from unihash.experiments._choices import (
    FamilyChoice,
    TableChoice,
    choose_family,
    choose_table,
    class_of,
    family_label,
    table_label,
)
from unihash.experiments._filling import keys_or_random, largest_fillable
from unihash.experiments._keys import draw_seeds
from unihash.experiments._render import plots
from unihash.experiments._render.grids import Grid, figure_text
from unihash.experiments._render.text import grid_text
from unihash.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOADS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


@exported("unihash.experiments")
@attrs.frozen
class ProbeCurve:
    """The result of `probes_by_load`: the mean probes per successful lookup at each load factor.

    Attributes:
        table: The name of the table's class, with any options.
        family: The name of the family, or of the plain hash function.
        loads: The load factors that were reached, in increasing order.
        probes: The mean number of probes at each load factor, averaged over the trials.
        least: The same, in the best trial at each load factor.
        most: The same, in the worst trial.
        theory: The expected probes with a fully random hash function, for chaining, hopscotch,
            linear probing and Robin Hood hashing. None for other tables.
    """

    table: str
    family: str
    loads: tuple[float, ...]
    probes: tuple[float, ...]
    least: tuple[float, ...]
    most: tuple[float, ...]
    theory: tuple[float, ...] | None

    def __str__(self) -> str:
        theory = self.theory or [None] * len(self.loads)
        columns = self.loads, self.probes, theory, self.least, self.most
        rows = [tuple(map(figure_text, row)) for row in zip(*columns, strict=True)]
        grid = Grid(("load", "probes", "theory", "least", "most"), rows, left_columns=0)
        return grid_text(f"{self.table} with {self.family}", grid)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Plots the measured and the theoretical curve, and returns the figure.

        It draws on `figure`, or else on a new pyplot figure. It needs the `plot` extra.
        """
        title, extremes = f"{self.table} with {self.family}", (self.least, self.most)
        return plots.plot_probes(title, self.loads, self.probes, extremes, self.theory, figure)


@exported("unihash.experiments")
def probes_by_load(
    table: TableChoice,
    family: FamilyChoice = "ByValue",
    keys: Iterable[Any] | None = None,
    *,
    loads: Iterable[float] = _LOADS,
    trials: int = 5,
    seed: int = 0,
) -> ProbeCurve:
    """Measures the probes per successful lookup as a table of fixed size fills up.

    The curve ends before the first load factor at which any trial had to grow the table or use its
    overflow area.

    Args:
        table: A table class, its name, or a `functools.partial` that sets its options.
        family: A hash family, as an instance, a class or a name, or a plain hash function.
        keys: The keys, which are inserted in order. Their number sets the size of the table. The
            default is 20,000 random ints.
        loads: The load factors at which to measure.
        trials: The number of tables to fill.
        seed: The same seed gives the same result.
    """
    make, family, seed = choose_table(table), choose_family(family), resolve_seed(seed)
    wanted = sorted({check_real("a load", load, 0, 64, "(]") for load in loads})
    if not wanted:
        raise ValueError("loads must not be empty")
    seeds, taken = draw_seeds(seed, trials), keys_or_random(keys, seed).taken_by(family, seed)
    capacity, slots = largest_fillable(make, family, taken, wanted[-1])
    sizes = sorted({max(1, int(slots * load)) for load in wanted})
    builds = []
    for each in seeds:
        empty = make(family=family, seed=each, capacity=capacity, max_load=wanted[-1])
        builds.append(list(_probes_at(sizes, empty, taken)))
    reached = min(map(len, builds))
    probes = np.array([build[:reached] for build in builds])
    actual = tuple(size / slots for size in sizes[:reached])
    formula = vars(class_of(make)).get("_expected_probes")  # a subclass may probe otherwise
    return ProbeCurve(
        table=table_label(make),
        family=family_label(family),
        loads=actual,
        probes=tuple(probes.mean(axis=0).tolist()),
        least=tuple(probes.min(axis=0).tolist()),
        most=tuple(probes.max(axis=0).tolist()),
        theory=None if formula is None else tuple(map(formula, actual)),
    )


def _probes_at(sizes: list[int], table: Table[Any, int], keys: list[Any]) -> Iterator[float]:
    buckets = table.stats().buckets
    for size in sizes:
        for key in keys[len(table) : size]:
            table[key] = 0
        stats = table.stats()
        if stats.buckets != buckets or stats.overflow:
            return
        yield stats.mean_probes
