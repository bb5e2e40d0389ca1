/* The bits of a Bloom filter: `segments` rows of `blocks` blocks of `lanes` 64-bit words.
 *
 * A key picks one block in each segment, and one bit in each word of that block. With 8 lanes a
 * block is a cache line, and the usual error rates need one segment, so a key costs one miss. */
#ifndef UNIHASH_BLOOM_BLOCKS_H
#define UNIHASH_BLOOM_BLOCKS_H

#include "unihash/_base/arithmetic.h"
#include "unihash/_base/cpu.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { UH_BLOOM_BATCH = 128 };

typedef struct {
    uint64_t *words;
    size_t segments, blocks, lanes;
} uh_bloom;

/* Sets or tests one key's bits in a block. `picks` has six bits for each lane, from the top. */
typedef int (*uh_block_step)(uint64_t *block, size_t lanes, uint64_t picks, int sets);

/* Adds up to UH_BLOOM_BATCH words; or with `found`, clears found[i] where a bit is missing. */
typedef void (*uh_bloom_kernel)(const uh_bloom *bloom, const uint64_t *words, size_t count,
                                uint8_t *found);

/* Tells whether all of one word's bits were set, and if it `sets` them they now are. */
typedef int (*uh_bloom_single)(const uh_bloom *bloom, uint64_t word, int sets);

/* Mixed, so that a family has only to give different keys different words. */
UH_ALWAYS_INLINE uint64_t uh_bloom_mix(uint64_t word, size_t segment) {
    return uh_mix(word + segment * UINT64_C(0x9E3779B97F4A7C15));
}

UH_ALWAYS_INLINE uint64_t uh_bloom_picks(uint64_t mixed) {
    return mixed * UINT64_C(0xD1342543DE82EF95);
}

UH_ALWAYS_INLINE uint64_t *uh_bloom_block(uh_bloom bloom, size_t segment, uint64_t mixed) {
    return bloom.words + (segment * bloom.blocks + uh_mulhi(mixed, bloom.blocks)) * bloom.lanes;
}

UH_ALWAYS_INLINE int uh_bloom_visit(uh_block_step step, uh_bloom bloom, uint64_t word, int sets) {
    int present = 1;
    for (size_t segment = 0; segment < bloom.segments; segment++) {
        uint64_t mixed = uh_bloom_mix(word, segment), *block = uh_bloom_block(bloom, segment, mixed);
        present &= step(block, bloom.lanes, uh_bloom_picks(mixed), sets);
    }
    return present;
}

/* Every kernel is this around its own step. The compiler vectorises the first loop if it can. */
UH_ALWAYS_INLINE void
uh_bloom_loops(uh_block_step step, uh_bloom bloom, const uint64_t *words, size_t count,
               uint8_t *found) {
    uint64_t mixed[UH_BLOOM_BATCH], picks[UH_BLOOM_BATCH], *blocks[UH_BLOOM_BATCH];
    for (size_t segment = 0; segment < bloom.segments; segment++) {
        for (size_t i = 0; i < count; i++) {
            mixed[i] = uh_bloom_mix(words[i], segment);
            picks[i] = uh_bloom_picks(mixed[i]);
        }
        for (size_t i = 0; i < count; i++) {
            blocks[i] = uh_bloom_block(bloom, segment, mixed[i]);
            uh_prefetch_far(blocks[i]);
        }
        for (size_t i = 0; i < count; i++) {
            if (found)
                found[i] &= step(blocks[i], bloom.lanes, picks[i], 0);
            else
                step(blocks[i], bloom.lanes, picks[i], 1);
        }
    }
}

static inline int uh_step_portable(uint64_t *block, size_t lanes, uint64_t picks, int sets) {
    uint64_t missing = 0;
    for (size_t lane = 0; lane < lanes; lane++, picks <<= 6) {
        uint64_t bit = UINT64_C(1) << (picks >> 58);
        missing |= bit & ~block[lane];
        if (sets)
            block[lane] |= bit;
    }
    return !missing;
}

static inline void uh_bloom_portable(const uh_bloom *bloom, const uint64_t *words, size_t count,
                                     uint8_t *found) {
    uh_bloom_loops(uh_step_portable, *bloom, words, count, found);
}

static inline int uh_single_portable(const uh_bloom *bloom, uint64_t word, int sets) {
    return uh_bloom_visit(uh_step_portable, *bloom, word, sets);
}

#ifdef __x86_64__ /* These are for 8 lanes only. */
static const int64_t uh_lane_shifts[8] = {58, 52, 46, 40, 34, 28, 22, 16};

UH_TARGET_AVX2 static inline int
uh_step_avx2(uint64_t *block, size_t lanes, uint64_t picks, int sets) {
    int present = 1;
    for (int half = 0; half < 2; half++) {
        __m256i shifts = _mm256_loadu_si256((const __m256i *)uh_lane_shifts + half);
        __m256i places = _mm256_srlv_epi64(_mm256_set1_epi64x(picks), shifts) & 63;
        __m256i bits = _mm256_sllv_epi64(_mm256_set1_epi64x(1), places);
        __m256i old = _mm256_loadu_si256((__m256i *)block + half);
        present &= _mm256_testc_si256(old, bits);
        if (sets)
            _mm256_storeu_si256((__m256i *)block + half, old | bits);
    }
    return present;
}

UH_TARGET_AVX2 static inline void
uh_bloom_avx2(const uh_bloom *bloom, const uint64_t *words, size_t count, uint8_t *found) {
    uh_bloom_loops(uh_step_avx2, *bloom, words, count, found);
}

UH_TARGET_AVX2 static inline int uh_single_avx2(const uh_bloom *bloom, uint64_t word, int sets) {
    return uh_bloom_visit(uh_step_avx2, *bloom, word, sets);
}

UH_TARGET_AVX512 static inline int
uh_step_avx512(uint64_t *block, size_t lanes, uint64_t picks, int sets) {
    __m512i shifts = _mm512_loadu_si512(uh_lane_shifts);
    __m512i places = _mm512_srlv_epi64(_mm512_set1_epi64(picks), shifts);
    __m512i bits = _mm512_rolv_epi64(_mm512_set1_epi64(1), places); /* which are taken modulo 64 */
    __m512i old = _mm512_loadu_si512(block);
    if (sets)
        _mm512_storeu_si512(block, old | bits);
    return !_mm512_testn_epi64_mask(old, bits);
}

UH_TARGET_AVX512 static inline void
uh_bloom_avx512(const uh_bloom *bloom, const uint64_t *words, size_t count, uint8_t *found) {
    uh_bloom_loops(uh_step_avx512, *bloom, words, count, found);
}
#endif

static inline uh_bloom_kernel uh_pick_bloom_kernel(size_t lanes, int instruction_set) {
#ifdef __x86_64__
    if (lanes == 8 && instruction_set >= UH_AVX512)
        return uh_bloom_avx512;
    if (lanes == 8 && instruction_set >= UH_AVX2)
        return uh_bloom_avx2;
#endif
    return uh_bloom_portable;
}

/* One key is too little work for AVX-512 to pay. */
static inline uh_bloom_single uh_pick_bloom_single(size_t lanes, int instruction_set) {
#ifdef __x86_64__
    if (lanes == 8 && instruction_set >= UH_AVX2)
        return uh_single_avx2;
#endif
    return uh_single_portable;
}

#endif
