from unihash._base.arrays import Ints

def pair_rows(
    left_codes: Ints, right_codes: Ints, count: int, keeps_left: bool, keeps_right: bool
) -> tuple[Ints, Ints]: ...
