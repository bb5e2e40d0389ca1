from typing import final

from unihash._inputs.string_array import StringArray
from unihash.tables._cuckoo.unboxed import CuckooSlots
from unihash.tables._unboxed.arena import Arena
from unihash.tables._unboxed.slot_array import SlotArray

@final
class StringSlots(CuckooSlots):
    @property
    def arena(self) -> Arena: ...
    @property
    def dead(self) -> int: ...

def into_strings(array: SlotArray) -> StringArray: ...
