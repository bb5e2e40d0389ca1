/* One pass of many keys over one cuckoo bucket each. A bucket is four slots: a cache line.
 *
 * No branch depends on which slot holds a key, or on whether there is room for it. The passes are
 * written once, and compiled around each way to compare a line with a key. */
#ifndef UNIHASH_BUCKET_PASSES_H
#define UNIHASH_BUCKET_PASSES_H

#include "unihash/_base/cpu.h"
#include "unihash/_base/machine.h"
#include "unihash/tables/_unboxed/slot.h"

typedef struct {
    uh_slot *slots;
    uint64_t *homes; /* with room for UH_AHEAD more than `count` */
    const int64_t *keys;
    size_t count;
    uint16_t *left; /* gets the positions of the keys that the pass leaves */
} uh_pass;

typedef struct {
    const int64_t *values;
    size_t step;
    int adding;
    uh_slot **changed, *before; /* if not NULL, they get each write's place and old content */
    size_t writes, added;
    const int64_t *overflowing; /* the key at which a sum that does not fit stopped the pass */
} uh_writes;

/* Bit 2i says that slot i holds `key`, if only the bits of `mask` count. */
typedef unsigned (*uh_matcher)(const uh_slot *line, int64_t key, int64_t mask);

UH_ALWAYS_INLINE unsigned uh_matches(const uh_slot *line, int64_t key, int64_t mask) {
    return ((line[0].key & mask) == key) + 4 * ((line[1].key & mask) == key) +
           16 * ((line[2].key & mask) == key) + 64 * ((line[3].key & mask) == key);
}

#define uh_matches_word(line, key) uh_matches(line, key, -1)
#define uh_matches_tag(line, tag) uh_matches(line, tag, UH_TAG_MASK)

/* The first of the slots in `bits`; the last slot if there is none. */
UH_ALWAYS_INLINE uh_slot *uh_first_of(uh_slot *line, unsigned bits) {
    return (uh_slot *)((char *)line + 8 * (size_t)(unsigned)__builtin_ctz(bits | 64));
}

UH_ALWAYS_INLINE int uh_has_been_full(const uh_slot *line) {
    return ((line[3].key ^ UH_VACANT) | (line[3].value ^ UH_VACANT)) != 0;
}

UH_ALWAYS_INLINE void uh_start_pass(uh_pass pass) {
    for (size_t i = 0; i < pass.count && i < UH_AHEAD; i++) {
        uh_prefetch_far(pass.slots + 4 * pass.homes[i]);
        pass.homes[pass.count + UH_AHEAD - 1 - i] = 0;
    }
}

/* Gives the values of the keys that are there, leaves the others, and returns their count. With
 * `found`, the keys are tags, and it gets the words that have them. */
UH_ALWAYS_INLINE size_t uh_read_with(uh_matcher matches, uh_pass pass, int64_t *values,
                                     int64_t *found) {
    size_t left = 0;
    uh_start_pass(pass);
    for (size_t i = 0; i < pass.count; i++) {
        uh_prefetch_far(pass.slots + 4 * pass.homes[i + UH_AHEAD]);
        uh_slot *line = pass.slots + 4 * pass.homes[i];
        int64_t key = pass.keys[i];
        unsigned bits = found              ? matches(line, key, UH_TAG_MASK)
                        : key == UH_VACANT ? 0
                                           : matches(line, key, -1);
        uh_slot slot = *uh_first_of(line, bits);
        values[i] = slot.value;
        if (found)
            found[i] = slot.key;
        pass.left[left] = (uint16_t)i;
        left += !bits;
    }
    return left;
}

/* Changes the keys that are there, and adds those whose bucket has never been full. It leaves the
 * others, which includes all repeats of those, and returns their count. */
UH_ALWAYS_INLINE size_t uh_store_with(uh_matcher matches, uh_pass pass, uh_writes *out) {
    uh_writes job = *out;
    uh_slot discard;
    size_t left = 0, known = 0;
    uh_start_pass(pass);
    for (size_t i = 0; i < pass.count; i++) {
        uh_prefetch_far(pass.slots + 4 * pass.homes[i + UH_AHEAD]);
        uh_slot *line = pass.slots + 4 * pass.homes[i], *slot = &discard;
        uh_slot item = {pass.keys[i], job.values[i * job.step]};
        size_t is_left = 1;
        if (item.key != UH_VACANT) {
            unsigned bits = matches(line, item.key, -1);
            if (bits) {
                slot = uh_first_of(line, bits), is_left = 0, known++;
                if (job.adding && __builtin_add_overflow(slot->value, item.value, &item.value)) {
                    job.overflowing = pass.keys + i;
                    break;
                }
            } else {
                uintptr_t vacancy = (uintptr_t)uh_first_of(line, matches(line, UH_VACANT, -1));
                is_left = uh_has_been_full(line);
                slot = (uh_slot *)(vacancy ^ ((vacancy ^ (uintptr_t)slot) & -is_left));
            }
        }
        if (job.changed && !is_left)
            job.changed[job.writes] = slot, job.before[job.writes++] = *slot;
        *slot = item;
        pass.left[left] = (uint16_t)i;
        left += is_left;
    }
    job.added = pass.count - left - known;
    *out = job;
    return left;
}

#ifdef __x86_64__
#include <immintrin.h>

UH_TARGET_AVX2 UH_ALWAYS_INLINE unsigned uh_matches_avx2(const uh_slot *line, int64_t key,
                                                         int64_t mask) {
    __m256i keys = _mm256_set1_epi64x(key);
    __m256i low = _mm256_cmpeq_epi64(_mm256_loadu_si256((const __m256i *)line) & mask, keys);
    __m256i high = _mm256_cmpeq_epi64(_mm256_loadu_si256((const __m256i *)line + 1) & mask, keys);
    return (_mm256_movemask_pd((__m256d)low) | _mm256_movemask_pd((__m256d)high) << 4) & 0x55;
}

UH_TARGET_AVX2 static size_t uh_read_avx2(uh_pass pass, int64_t *values, int64_t *found) {
    return found ? uh_read_with(uh_matches_avx2, pass, values, found)
                 : uh_read_with(uh_matches_avx2, pass, values, NULL);
}

UH_TARGET_AVX2 static size_t uh_store_avx2(uh_pass pass, uh_writes *job) {
    return uh_store_with(uh_matches_avx2, pass, job);
}
#endif

static inline size_t uh_read_pass(uh_pass pass, int64_t *values, int64_t *found,
                                  int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX2)
        return uh_read_avx2(pass, values, found);
#endif
    return uh_read_with(uh_matches, pass, values, found);
}

static inline size_t uh_store_pass(uh_pass pass, uh_writes *job, int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX2)
        return uh_store_avx2(pass, job);
#endif
    return uh_store_with(uh_matches, pass, job);
}

#endif
