from libc.stdint cimport uint8_t, uint32_t, uint64_t


cdef extern from "unihash/_perfect/level_formulas.h" nogil:
    enum:
        SHIFTS "UH_SHIFTS"
        BUMPED "UH_BUMPED"
        MAX_LEVELS "UH_MAX_LEVELS"
        BLOCK "UH_LEVEL_BLOCK"

    ctypedef struct Level "uh_level":
        uint64_t salt
        uint32_t slots, parts, part_slots, part_buckets

    Level make_level "uh_make_level"(
        uint64_t depth, uint32_t slots, uint32_t parts, uint32_t part_buckets
    )
    uint64_t mix_for_level "uh_mix_for_level"(const Level* level, uint64_t word)
    uint32_t part_of "uh_part_of"(const Level* level, uint64_t mixed)
    uint32_t bucket_in_part "uh_bucket_in_part"(const Level* level, uint64_t mixed)
    uint32_t bucket_of "uh_bucket_of"(const Level* level, uint64_t mixed)
    uint32_t home_in_part "uh_home_in_part"(const Level* level, uint64_t mixed, uint32_t way)
    uint32_t slot_of "uh_slot_of"(const Level* level, uint64_t mixed, uint32_t pilot)

    ctypedef void (*Probe "uh_probe")(
        Level level, const uint8_t* pilots, const uint64_t* words, size_t count,
        uint8_t* found, uint64_t* slots,
    ) noexcept
    Probe pick_probe "uh_pick_probe"(int instruction_set)
