from typing import final

from unihash.tables._unboxed.slot_array import SlotArray

@final
class CuckooSlots(SlotArray): ...
