from unihash._inputs.string_array import StringArray
from unihash.tables._unboxed.slot_array import SlotArray

def into_strings(array: SlotArray) -> StringArray: ...
