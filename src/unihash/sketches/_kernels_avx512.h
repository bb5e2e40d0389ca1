/* The kernels of _kernels.h for AVX-512. */
#include <immintrin.h>

/* `vectors` is a constant where this is inlined, so that the minima stay in registers. */
UH_TARGET_AVX512 static inline void uh_lower_tile_avx512(
    const uint64_t *hashes, size_t count, const uint32_t *multipliers, uint32_t *minima, int vectors) {
    __m512i least[8];
    for (int v = 0; v < vectors; v++)
        least[v] = _mm512_loadu_si512(minima + 16 * v);
    for (size_t i = 0; i < count; i++) {
        __m512i factor = _mm512_set1_epi32((int)uh_factor(hashes[i]));
        for (int v = 0; v < vectors; v++) {
            __m512i multiplier = _mm512_loadu_si512(multipliers + 16 * v);
            least[v] = _mm512_min_epu32(least[v], _mm512_mullo_epi32(factor, multiplier));
        }
    }
    for (int v = 0; v < vectors; v++)
        _mm512_storeu_si512(minima + 16 * v, least[v]);
}

UH_TARGET_AVX512 static void uh_lower_minima_avx512(const uint64_t *hashes, size_t count,
                                                    const uint32_t *multipliers, uint32_t *minima,
                                                    size_t size) {
    size_t done = 0;
    for (; done + 128 <= size; done += 128)
        uh_lower_tile_avx512(hashes, count, multipliers + done, minima + done, 8);
    for (; done < size; done += UH_LANES)
        uh_lower_tile_avx512(hashes, count, multipliers + done, minima + done, 1);
}

UH_TARGET_AVX512 static void uh_count_bits_avx512(
    const uint64_t *hashes, size_t count, uint8_t *ones) {
    __m512i counters = _mm512_setzero_si512();
    for (size_t i = 0; i < count; i++)
        counters = _mm512_sub_epi8(counters, _mm512_movm_epi8(hashes[i]));
    _mm512_storeu_si512(ones, counters);
}
