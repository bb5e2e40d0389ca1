/* Finds the next word within a Hamming distance of a given one. The processor picks the kernel. */
#ifndef UNIHASH_HAMMING_SCAN_H
#define UNIHASH_HAMMING_SCAN_H

#include "unihash/_base/cpu.h"
#include "unihash/_base/machine.h"

/* Each returns the first position in [at, stop) within `limit` bits of the query, or else `stop`.
 * A fingerprint is `words` words long. There must be 7 more tags after `stop`. */
typedef struct {
    size_t (*tag)(const uint32_t *tags, size_t at, size_t stop, uint32_t query, int limit);
    size_t (*fingerprint)(const uint64_t *stored, size_t words, size_t at, size_t stop,
                          const uint64_t *query, int limit);
} uh_hamming_kernels;

UH_ALWAYS_INLINE size_t uh_tag_loop(const uint32_t *tags, size_t at, size_t stop, uint32_t query,
                             int limit) {
    while (at < stop && uh_popcount(tags[at] ^ query) > limit) at++;
    return at;
}

UH_ALWAYS_INLINE size_t uh_words_loop(
    const uint64_t *stored, size_t words, size_t at, size_t stop, const uint64_t *query, int limit) {
    for (; at < stop; at++) {
        int bits = 0;
        for (size_t word = 0; word < words; word++)
            bits += uh_popcount(stored[at * words + word] ^ query[word]);
        if (bits <= limit) break;
    }
    return at;
}

/* Each width is a constant in a loop of its own, which keeps the query in registers. */
UH_ALWAYS_INLINE size_t uh_fingerprint_loop(
    const uint64_t *stored, size_t words, size_t at, size_t stop, const uint64_t *query, int limit) {
    switch (words) {
    case 1: return uh_words_loop(stored, 1, at, stop, query, limit);
    case 2: return uh_words_loop(stored, 2, at, stop, query, limit);
    case 3: return uh_words_loop(stored, 3, at, stop, query, limit);
    case 4: return uh_words_loop(stored, 4, at, stop, query, limit);
    case 8: return uh_words_loop(stored, 8, at, stop, query, limit);
    default: return uh_words_loop(stored, words, at, stop, query, limit);
    }
}

#ifdef __x86_64__
#include <immintrin.h>

/* For each of 32 bytes, the bits in which it differs from the query's. */
UH_TARGET_AVX2 static inline __m256i uh_gaps_by_byte_avx2(const void *stored, __m256i query) {
    const __m256i nibble = _mm256_set1_epi8(15), bits_in = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    __m256i gaps = _mm256_loadu_si256((const __m256i *)stored) ^ query;
    return _mm256_add_epi8(_mm256_shuffle_epi8(bits_in, gaps & nibble),
                           _mm256_shuffle_epi8(bits_in, _mm256_srli_epi16(gaps, 4) & nibble));
}

UH_TARGET_AVX2 static size_t uh_tag_avx2(
    const uint32_t *tags, size_t at, size_t stop, uint32_t query, int limit) {
    for (; at < stop; at += 8) {
        __m256i by_byte = uh_gaps_by_byte_avx2(tags + at, _mm256_set1_epi32(query));
        __m256i by_tag = _mm256_madd_epi16(_mm256_maddubs_epi16(by_byte, _mm256_set1_epi8(1)),
                                           _mm256_set1_epi16(1));
        unsigned near =
            _mm256_movemask_epi8(_mm256_cmpgt_epi32(_mm256_set1_epi32(limit + 1), by_tag));
        if (near) {
            at += uh_lowest_bit(near) / 4;
            break;
        }
    }
    return at < stop ? at : stop;
}

/* Single words are passed over 16 at a time. On wider rows the popcnt instruction does as well. */
UH_TARGET_AVX2 static size_t uh_fingerprint_avx2(
    const uint64_t *stored, size_t words, size_t at, size_t stop, const uint64_t *query, int limit) {
    const __m256i queries = _mm256_set1_epi64x(query[0]), above = _mm256_set1_epi64x(limit + 1);
    for (; words == 1 && at + 16 <= stop; at += 16) {
        __m256i bits[4];
        for (int part = 0; part < 4; part++)
            bits[part] = _mm256_sad_epu8(uh_gaps_by_byte_avx2(stored + at + 4 * part, queries),
                                         _mm256_setzero_si256());
        __m256i least = _mm256_min_epu8(_mm256_min_epu8(bits[0], bits[1]),
                                        _mm256_min_epu8(bits[2], bits[3]));
        if (_mm256_movemask_epi8(_mm256_cmpgt_epi32(above, least))) {
            unsigned near = 0;
            for (int part = 0; part < 4; part++)
                near |= _mm256_movemask_pd((__m256d)_mm256_cmpgt_epi64(above, bits[part]))
                        << 4 * part;
            return at + uh_lowest_bit(near);
        }
    }
    return uh_fingerprint_loop(stored, words, at, stop, query, limit);
}

UH_TARGET_AVX512_ICL static size_t uh_tag_avx512(
    const uint32_t *tags, size_t at, size_t stop, uint32_t query, int limit) {
    for (; at < stop; at += 16) {
        __mmask16 inside = (1u << (stop - at < 16 ? stop - at : 16)) - 1;
        __m512i gaps = _mm512_maskz_loadu_epi32(inside, tags + at) ^ _mm512_set1_epi32(query);
        __mmask16 near = _mm512_mask_cmple_epi32_mask(inside, _mm512_popcnt_epi32(gaps),
                                                      _mm512_set1_epi32(limit));
        if (near) return at + uh_lowest_bit(near);
    }
    return stop;
}

UH_TARGET_AVX512_ICL static size_t uh_fingerprint_avx512(
    const uint64_t *stored, size_t words, size_t at, size_t stop, const uint64_t *query, int limit) {
    const __m512i queries = _mm512_broadcast_i32x4(_mm_set_epi64x(query[words - 1], query[0]));
    for (size_t step = 8 / words; words <= 2 && at + step <= stop; at += step) {
        __m512i bits = _mm512_popcnt_epi64(_mm512_loadu_si512(stored + at * words) ^ queries);
        if (words == 2) bits = _mm512_add_epi64(bits, _mm512_shuffle_epi32(bits, _MM_PERM_BADC));
        __mmask8 near = _mm512_cmple_epi64_mask(bits, _mm512_set1_epi64(limit));
        if (near) return at + uh_lowest_bit(near) / words;
    }
    return uh_fingerprint_loop(stored, words, at, stop, query, limit);
}
#endif

static inline uh_hamming_kernels uh_pick_hamming_kernels(int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX512_ICL)
        return (uh_hamming_kernels){uh_tag_avx512, uh_fingerprint_avx512};
    if (instruction_set >= UH_AVX2)
        return (uh_hamming_kernels){uh_tag_avx2, uh_fingerprint_avx2};
#endif
    return (uh_hamming_kernels){uh_tag_loop, uh_fingerprint_loop};
}

#endif
