/* Where one level of a perfect hash sends a word. The build and the lookup share these formulas.
 *
 * A level has as many slots as it was given keys. A key's mixed hash picks a part, small enough to
 * be built in the cache, and a bucket of about four keys in it. The bucket's pilot, one byte, picks
 * one of 8 ways to scatter its keys over the part, and one of 32 displacements. A bucket for which
 * no pilot works is bumped: its keys go to the next level. */
#ifndef UNIHASH_PERFECT_LEVEL_H
#define UNIHASH_PERFECT_LEVEL_H

#include "unihash/_base/arithmetic.h"
#include "unihash/_base/cpu.h"

enum { UH_SHIFTS = 32, UH_BUMPED = 255, UH_MAX_LEVELS = 32, UH_LEVEL_BLOCK = 512 };

typedef struct {
    uint64_t salt;
    uint32_t slots, parts, part_slots, part_buckets;
} uh_level;

static inline uh_level uh_make_level(uint64_t depth, uint32_t slots, uint32_t parts,
                                     uint32_t part_buckets) {
    uh_level level = {depth * UINT64_C(0x9E3779B97F4A7C15), slots, parts, slots / parts,
                      part_buckets};
    return level;
}

/* Products of 32 bits, which vector instructions have, where 128-bit ones would be scalar. */
static inline uint32_t uh_mulhi32(uint32_t a, uint32_t b) { return (uint64_t)a * b >> 32; }

/* A bijection, so that a family has only to give different keys different words. */
static inline uint64_t uh_mix_for_level(const uh_level *level, uint64_t word) {
    return uh_mix(word + level->salt);
}

static inline uint32_t uh_part_of(const uh_level *level, uint64_t mixed) {
    return uh_mulhi32(mixed >> 32, level->parts);
}

/* Skewed by (63 (x^2 + x^3) + 2 x) / 128, for x in [0, 1). That makes a few large buckets for the
 * empty part, and many single keys for its last free slots. */
static inline uint32_t uh_bucket_in_part(const uh_level *level, uint64_t mixed) {
    uint32_t x = (uint32_t)mixed, square = uh_mulhi32(x, x), cube = uh_mulhi32(square, x);
    return uh_mulhi32(63 * ((square >> 7) + (cube >> 7)) + (x >> 6), level->part_buckets);
}

static inline uint32_t uh_bucket_of(const uh_level *level, uint64_t mixed) {
    return uh_part_of(level, mixed) * level->part_buckets + uh_bucket_in_part(level, mixed);
}

/* The slot before displacement, which may carry a key over into the next part. */
static inline uint32_t uh_home_in_part(const uh_level *level, uint64_t mixed, uint32_t way) {
    uint64_t factor = UINT64_C(0xD1342543DE82EF95) + way * UINT64_C(0x9FB21C651E98DF26);
    return uh_mulhi32(mixed * factor >> 32, level->part_slots);
}

static inline uint32_t uh_slot_of(const uh_level *level, uint64_t mixed, uint32_t pilot) {
    uint32_t slot = uh_part_of(level, mixed) * level->part_slots +
                    uh_home_in_part(level, mixed, pilot / UH_SHIFTS) + pilot % UH_SHIFTS;
    /* Only a key that the hash was not built from can be displaced past the end. */
    return slot < level->slots - 1 ? slot : level->slots - 1;
}

/* The pilots and slots of up to UH_LEVEL_BLOCK words, in loops that the compiler vectorises. */
UH_ALWAYS_INLINE void
uh_probe_loops(uh_level level, const uint8_t *pilots, const uint64_t *words, size_t count,
               uint8_t *restrict found, uint64_t *restrict slots) {
    uint64_t mixed_hashes[UH_LEVEL_BLOCK];
    uint32_t buckets[UH_LEVEL_BLOCK];
    for (size_t i = 0; i < count; i++) {
        mixed_hashes[i] = uh_mix_for_level(&level, words[i]);
        buckets[i] = uh_bucket_of(&level, mixed_hashes[i]);
    }
    for (size_t i = 0; i < count; i++)
        found[i] = pilots[buckets[i]];
    for (size_t i = 0; i < count; i++)
        slots[i] = uh_slot_of(&level, mixed_hashes[i], found[i]);
}

#define UH_PROBE(name) \
    void name(uh_level level, const uint8_t *pilots, const uint64_t *words, size_t count, \
              uint8_t *found, uint64_t *slots)
typedef UH_PROBE((*uh_probe));

static inline UH_PROBE(uh_probe_portable) {
    uh_probe_loops(level, pilots, words, count, found, slots);
}

#ifdef __x86_64__
UH_TARGET_AVX2 static inline UH_PROBE(uh_probe_avx2) {
    uh_probe_loops(level, pilots, words, count, found, slots);
}

UH_TARGET_AVX512 static inline UH_PROBE(uh_probe_avx512) {
    uh_probe_loops(level, pilots, words, count, found, slots);
}
#endif

static inline uh_probe uh_pick_probe(int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX512)
        return uh_probe_avx512;
    if (instruction_set >= UH_AVX2)
        return uh_probe_avx2;
#endif
    return uh_probe_portable;
}

#endif
