/* The loops over a text's bytes and hashes, in plain C and for AVX-512. Both give the same bits.
 * AVX2 has no lookup in 128 bytes, no packing of bytes and no 64-bit product, so it has none. */
#ifndef UNIHASH_TEXT_KERNELS_H
#define UNIHASH_TEXT_KERNELS_H

#include "unihash/_base/arithmetic.h"
#include "unihash/_base/cpu.h"

typedef struct {
    /* Writes table[byte] for each ASCII byte, but no space at the start or after another.
     * Returns the size of that; `out` has room for `size`. */
    size_t (*squeeze)(const uint8_t *table, const uint8_t *text, size_t size, uint8_t *out);
    /* A bit for each space among the first `size` bytes, which are at most 64. */
    uint64_t (*find_spaces)(const uint8_t *text, size_t size);
    /* Replaces each hash by uh_mix(hash ^ salt). */
    void (*scramble)(uint64_t *hashes, size_t count, uint64_t salt);
} uh_text_kernels;

static size_t uh_squeeze(const uint8_t *table, const uint8_t *text, size_t size, uint8_t *out) {
    size_t kept = 0, after_letter = 0;
    for (size_t i = 0; i < size; i++) { /* branchless: each word would mispredict one */
        uint8_t byte = table[text[i]];
        size_t is_letter = byte != ' ';
        out[kept] = byte;
        kept += is_letter | after_letter;
        after_letter = is_letter;
    }
    return kept;
}

static uint64_t uh_find_spaces(const uint8_t *text, size_t size) {
    const uint64_t each = UINT64_C(0x0101010101010101), low_bits = 0x7F * each;
    uint64_t spaces = 0;
    size_t i = 0;
    for (; i + 8 <= size; i += 8) {
        uint64_t others = uh_read64(text + i) ^ ' ' * each;
        uint64_t is_space = ~(((others & low_bits) + low_bits) | others) >> 7 & each;
        spaces |= is_space * UINT64_C(0x0102040810204080) >> 56 << i; /* gathers the eight bits */
    }
    for (; i < size; i++)
        spaces |= (uint64_t)(text[i] == ' ') << i;
    return spaces;
}

static inline void uh_scramble(uint64_t *hashes, size_t count, uint64_t salt) {
    for (size_t i = 0; i < count; i++)
        hashes[i] = uh_mix(hashes[i] ^ salt);
}

#ifdef __x86_64__
#include "unihash/_text/kernels_avx512.h"
#endif

static inline uh_text_kernels uh_pick_text_kernels(int instruction_set) {
#ifdef __x86_64__
    if (instruction_set >= UH_AVX512_ICL)
        return (uh_text_kernels){uh_squeeze_avx512, uh_find_spaces_avx512, uh_scramble_avx512};
#endif
    return (uh_text_kernels){uh_squeeze, uh_find_spaces, uh_scramble};
}

#endif
