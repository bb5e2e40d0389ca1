/* The kernels of kernels.h for AVX-512. Masked loads and stores touch nothing past the end. */
#include <immintrin.h>

static inline uint64_t uh_first_bits(size_t count) {
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

UH_TARGET_AVX512_ICL static size_t uh_squeeze_avx512(const uint8_t *table, const uint8_t *text,
                                                     size_t size, uint8_t *out) {
    const __m512i low = _mm512_loadu_si512(table), high = _mm512_loadu_si512(table + 64);
    uint64_t after_letter = 0;
    size_t kept = 0;
    for (size_t i = 0; i < size; i += 64) {
        uint64_t inside = uh_first_bits(size - i);
        __m512i bytes = _mm512_maskz_loadu_epi8(inside, text + i);
        bytes = _mm512_permutex2var_epi8(low, bytes, high);
        uint64_t letters = _mm512_cmpneq_epi8_mask(bytes, _mm512_set1_epi8(' '));
        uint64_t keep = (letters | letters << 1 | after_letter) & inside;
        _mm512_mask_storeu_epi8(out + kept, inside, _mm512_maskz_compress_epi8(keep, bytes));
        kept += (size_t)uh_popcount(keep);
        after_letter = letters >> 63;
    }
    return kept;
}

UH_TARGET_AVX512_ICL static uint64_t uh_find_spaces_avx512(const uint8_t *text, size_t size) {
    __m512i bytes = _mm512_maskz_loadu_epi8(uh_first_bits(size), text);
    return _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(' '));
}

/* The compiler vectorises the portable loop, once it may multiply 64-bit lanes. */
UH_TARGET_AVX512_ICL static void uh_scramble_avx512(uint64_t *hashes, size_t count, uint64_t salt) {
    uh_scramble(hashes, count, salt);
}
