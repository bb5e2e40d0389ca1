"""Hash functions without a proven bound, for comparison and teaching."""

# Released pickles name these classes in this module.
from unihash.families._baselines.plain import (
    Builtin,
    Division,
    FirstByte,
    Identity,
    LastByte,
    Scaled,
)

__all__ = ["Builtin", "Division", "FirstByte", "Identity", "LastByte", "Scaled"]
