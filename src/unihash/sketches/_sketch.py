"""What SimHash and MinHash share: both are values, made of a width and a way to read features."""

from typing import Any, ClassVar, TypeVar

import attrs

from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._storage.families import describe_family, restore_family
from unihash._storage.state import State
from unihash._text.feature_reader import FeatureReader, check_shingler
from unihash.families import ByValue, HashFamily
from unihash.text import Shingler

SketchT = TypeVar("SketchT", bound="Sketch")


def _shingler_or_default(shingler: Shingler | None) -> Shingler:
    return check_shingler(shingler, Shingler())


def _family_or_default(family: HashFamily | None) -> HashFamily:
    return check_family_argument(family, ByValue())


@attrs.frozen(kw_only=True, getstate_setstate=False)
class Sketch:
    """Equal sketches give equal results, in every process and in every release."""

    _width_name: ClassVar[str]

    shingler: Shingler = attrs.field(default=None, converter=_shingler_or_default)
    family: HashFamily = attrs.field(default=None, converter=_family_or_default)
    seed: int = attrs.field(default=0, converter=resolve_seed)
    _reader: FeatureReader = attrs.field(init=False, eq=False, repr=False)

    @_reader.default
    def _draw_reader(self) -> FeatureReader:
        return FeatureReader(self.shingler, self.family, self.seed)

    def __getstate__(self) -> dict[str, Any]:
        names = self._width_name, "shingler", "family", "seed"
        return {name: getattr(self, name) for name in names}

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        type(self).__init__(self, **arguments)

    def _describe(self) -> dict[str, Any]:
        """This sketch as a part of the `_saved_state` of an index."""
        return self.__getstate__() | {
            "shingler": attrs.asdict(self.shingler),
            "family": describe_family(self.family),
        }

    @classmethod
    def _from_description(cls: type[SketchT], state: State) -> SketchT:
        reading = state.part("shingler")
        unit: Any = reading.field("unit", str)
        shingler = Shingler(reading.field("size", int), unit, reading.field("normalize", bool))
        width = {cls._width_name: state.field(cls._width_name, int)}
        return cls(
            **width, shingler=shingler, family=restore_family(state), seed=state.field("seed", int)
        )
