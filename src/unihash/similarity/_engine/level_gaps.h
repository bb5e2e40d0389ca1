/* Adds up the squares of the gaps between two rows of bytes, each gap less 1. It may stop once the
 * sum is above `most`. Rows have at most 2^14 bytes, so the sum fits. */
#ifndef UNIHASH_LEVEL_GAPS_H
#define UNIHASH_LEVEL_GAPS_H

#include "unihash/_base/cpu.h"
#include "unihash/_base/machine.h"

typedef int (*uh_level_gaps)(const uint8_t *a, const uint8_t *b, size_t size, int most);

#define UH_STRETCH 128 /* bytes between two looks at the sum */

static inline int uh_level_gaps_loop(const uint8_t *a, const uint8_t *b, size_t size, int most) {
    int sum = 0;
    for (size_t done = 0; done < size && sum <= most; done += UH_STRETCH)
        for (size_t i = done; i < (done + UH_STRETCH < size ? done + UH_STRETCH : size); i++) {
            uint8_t gap = a[i] > b[i] ? a[i] - b[i] : b[i] - a[i];
            gap -= gap != 0;
            sum += gap * gap;
        }
    return sum;
}

#ifdef __x86_64__
#include <immintrin.h>

UH_TARGET_AVX2 static int uh_level_gaps_avx2(const uint8_t *a, const uint8_t *b, size_t size,
                                             int most) {
    int sum = 0;
    size_t at = 0;
    while (at + 32 <= size && sum <= most) {
        __m256i sums = _mm256_setzero_si256();
        for (size_t stop = at + UH_STRETCH; at < stop && at + 32 <= size; at += 32) {
            __m256i x = _mm256_loadu_si256((const __m256i *)(a + at));
            __m256i y = _mm256_loadu_si256((const __m256i *)(b + at));
            __m256i gaps = _mm256_subs_epu8(_mm256_subs_epu8(x, y) | _mm256_subs_epu8(y, x),
                                            _mm256_set1_epi8(1));
            __m256i even = gaps & _mm256_set1_epi16(255), odd = _mm256_srli_epi16(gaps, 8);
            sums = _mm256_add_epi32(sums, _mm256_madd_epi16(even, even));
            sums = _mm256_add_epi32(sums, _mm256_madd_epi16(odd, odd));
        }
        __m128i half = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
        half = _mm_add_epi32(half, _mm_srli_si128(half, 8));
        sum += _mm_cvtsi128_si32(half) + _mm_extract_epi32(half, 1);
    }
    return at == size || sum > most ? sum : sum + uh_level_gaps_loop(a + at, b + at, size - at, most);
}
#endif

static inline uh_level_gaps uh_pick_level_gaps(int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX2) return uh_level_gaps_avx2;
#endif
    return uh_level_gaps_loop;
}

#endif
