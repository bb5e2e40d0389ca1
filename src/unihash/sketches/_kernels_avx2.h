/* The kernels of _kernels.h for AVX2. */
#include <immintrin.h>

/* `vectors` is a constant where this is inlined, so that the minima stay in registers. */
UH_TARGET_AVX2 static inline void uh_lower_tile_avx2(const uint64_t *hashes, size_t count,
                                                     const uint32_t *multipliers, uint32_t *minima,
                                                     int vectors) {
    __m256i least[8];
    for (int v = 0; v < vectors; v++)
        least[v] = _mm256_loadu_si256((const __m256i *)(minima + 8 * v));
    for (size_t i = 0; i < count; i++) {
        __m256i factor = _mm256_set1_epi32((int)uh_factor(hashes[i]));
        for (int v = 0; v < vectors; v++) {
            __m256i multiplier = _mm256_loadu_si256((const __m256i *)(multipliers + 8 * v));
            least[v] = _mm256_min_epu32(least[v], _mm256_mullo_epi32(factor, multiplier));
        }
    }
    for (int v = 0; v < vectors; v++)
        _mm256_storeu_si256((__m256i *)(minima + 8 * v), least[v]);
}

UH_TARGET_AVX2 static void uh_lower_minima_avx2(const uint64_t *hashes, size_t count,
                                                const uint32_t *multipliers, uint32_t *minima,
                                                size_t size) {
    size_t done = 0;
    for (; done + 64 <= size; done += 64)
        uh_lower_tile_avx2(hashes, count, multipliers + done, minima + done, 8);
    for (; done < size; done += UH_LANES)
        uh_lower_tile_avx2(hashes, count, multipliers + done, minima + done, 2);
}

UH_TARGET_AVX2 static void uh_count_bits_avx2(const uint64_t *hashes, size_t count, uint8_t *ones) {
    const int64_t each = 0x0101010101010101;
    const __m256i bits = _mm256_set1_epi64x((int64_t)UINT64_C(0x8040201008040201));
    for (int half = 0; half < 2; half++) {
        /* Counter b gets a copy of the byte that holds bit b. */
        const __m256i bytes = _mm256_add_epi8(_mm256_setr_epi64x(0, each, 2 * each, 3 * each),
                                              _mm256_set1_epi8((char)(4 * half)));
        __m256i counters = _mm256_setzero_si256();
        for (size_t i = 0; i < count; i++) {
            __m256i copies = _mm256_shuffle_epi8(_mm256_set1_epi64x((int64_t)hashes[i]), bytes);
            __m256i is_set = _mm256_cmpeq_epi8(_mm256_and_si256(copies, bits), bits);
            counters = _mm256_sub_epi8(counters, is_set);
        }
        _mm256_storeu_si256((__m256i *)(ones + 32 * half), counters);
    }
}

UH_TARGET_AVX2 static void uh_add_weights_avx2(const uint64_t *hashes, const double *weights,
                                               size_t count, double *sums) {
    for (size_t i = 0; i < count; i++) {
        __m256d plus = _mm256_set1_pd(weights[i]), minus = _mm256_set1_pd(-weights[i]);
        /* The sign of each lane is the bit whose turn it is, from the highest four down. */
        __m256i signs = _mm256_sllv_epi64(_mm256_set1_epi64x((int64_t)hashes[i]),
                                          _mm256_setr_epi64x(3, 2, 1, 0));
        for (int bit = 60; bit >= 0; bit -= 4, signs = _mm256_slli_epi64(signs, 4)) {
            __m256d term = _mm256_blendv_pd(minus, plus, _mm256_castsi256_pd(signs));
            _mm256_storeu_pd(sums + bit, _mm256_add_pd(_mm256_loadu_pd(sums + bit), term));
        }
    }
}
