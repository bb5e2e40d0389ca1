/* The bits of a Bloom filter: `segments` rows of `blocks` blocks of `lanes` 64-bit words.
 *
 * A key picks one block in each segment, and one bit in each word of that block. With 8 lanes a
 * block is a cache line, and the usual error rates need one segment, so a key costs one miss. */
#ifndef UNIHASH_BLOOM_BLOCKS_H
#define UNIHASH_BLOOM_BLOCKS_H

#include "unihash/families/_arith.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { UH_BLOOM_BATCH = 128 };

typedef struct {
    uint64_t *words;
    size_t segments, blocks, lanes;
} uh_bloom;

typedef struct {
    uint64_t *block;
    uint64_t picks; /* six bits for each lane, from the top */
} uh_spot;

/* Mixed, so that a family has only to give different keys different words. */
static inline uh_spot uh_spot_of(uh_bloom bloom, size_t segment, uint64_t word) {
    uint64_t code = uh_mix(word + segment * UINT64_C(0x9E3779B97F4A7C15));
    size_t block = segment * bloom.blocks + uh_mulhi(code, bloom.blocks);
    uh_spot spot = {bloom.words + block * bloom.lanes, code * UINT64_C(0xD1342543DE82EF95)};
    return spot;
}

/* Sets the bits of the spots if `found` is NULL; otherwise clears found[i] where one is missing. */
typedef void (*uh_bloom_kernel)(const uh_spot *spots, size_t count, size_t lanes, uint8_t *found);

static inline void uh_visit_portable(const uh_spot *spots, size_t count, size_t lanes,
                                     uint8_t *found) {
    for (size_t i = 0; i < count; i++) {
        uh_spot spot = spots[i];
        uint64_t missing = 0;
        for (size_t lane = 0; lane < lanes; lane++, spot.picks <<= 6) {
            uint64_t bit = UINT64_C(1) << (spot.picks >> 58);
            if (found)
                missing |= bit & ~spot.block[lane];
            else
                spot.block[lane] |= bit;
        }
        if (found)
            found[i] &= !missing;
    }
}

#ifdef __x86_64__
/* For 8 lanes only. */
__attribute__((target("avx2"))) static inline void
uh_visit_avx2(const uh_spot *spots, size_t count, size_t lanes, uint8_t *found) {
    const __m256i one = _mm256_set1_epi64x(1), six_bits = _mm256_set1_epi64x(63);
    const __m256i shifts[2] = {_mm256_setr_epi64x(58, 52, 46, 40),
                               _mm256_setr_epi64x(34, 28, 22, 16)};
    for (size_t i = 0; i < count; i++) {
        __m256i *block = (__m256i *)spots[i].block, picks = _mm256_set1_epi64x(spots[i].picks);
        int present = 1;
        for (int half = 0; half < 2; half++) {
            __m256i places = _mm256_and_si256(_mm256_srlv_epi64(picks, shifts[half]), six_bits);
            __m256i bits = _mm256_sllv_epi64(one, places), old = _mm256_loadu_si256(block + half);
            if (found)
                present &= _mm256_testc_si256(old, bits);
            else
                _mm256_storeu_si256(block + half, _mm256_or_si256(old, bits));
        }
        if (found)
            found[i] &= present;
    }
}
#endif

static inline uh_bloom_kernel uh_pick_bloom_kernel(size_t lanes, int vectors) {
#ifdef __x86_64__
    if (vectors && lanes == 8 && __builtin_cpu_supports("avx2"))
        return uh_visit_avx2;
#endif
    return uh_visit_portable;
}

/* Adds up to UH_BLOOM_BATCH words or, with `found`, looks them up. */
static inline void uh_bloom_visit(uh_bloom bloom, uh_bloom_kernel kernel, const uint64_t *words,
                                  size_t count, uint8_t *found) {
    uh_spot spots[UH_BLOOM_BATCH];
    for (size_t segment = 0; segment < bloom.segments; segment++) {
        for (size_t i = 0; i < count; i++) {
            spots[i] = uh_spot_of(bloom, segment, words[i]);
            __builtin_prefetch(spots[i].block, 0, 2);
        }
        kernel(spots, count, bloom.lanes, found);
    }
}

#endif
