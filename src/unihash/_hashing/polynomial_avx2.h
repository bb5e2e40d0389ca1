/* The polynomial of polynomial_portable.h, four limbs at a time.
 *
 * AVX2 multiplies only 32 bits by 32. So a limb is cut into two halves of 28 bits, and the weight of
 * each half, which is a power of the point, into its low 31 bits and its high 30. The 32 products
 * that 16 limbs add to one sum are each below 2^59, so no sum overflows.
 *
 * Sizes are unpredictable, so tables say where the limbs lie. No read passes the end of a string. */
#if defined(__x86_64__) && !defined(UNIHASH_POLYNOMIAL_AVX2_H)
#define UNIHASH_POLYNOMIAL_AVX2_H

#include <immintrin.h>

#include "unihash/_base/cpu.h"
#include "unihash/_hashing/polynomial_portable.h"

#define UH_AVX2_INLINE UH_TARGET_AVX2 UH_ALWAYS_INLINE

enum {
    UH_WORTH_WEIGHTS = 256, /* cutting the weights pays from so many bytes in one string, */
    UH_FEW_STRINGS = 16,    /* or from so many strings */
    UH_GROUP_BYTES = 4 * 7,
    UH_GROUPS = UH_LIMBS / 4,
};

typedef uint64_t uh_quad __attribute__((vector_size(32)));

typedef struct {
    uh_quad low[2], high[2]; /* of the two halves */
} uh_weights;

typedef struct {
    uh_quad low, high; /* which stand for low + high * 2^31 */
} uh_sums;

UH_AVX2_INLINE uh_quad uh_load_quad(const void *address) {
    return (uh_quad)_mm256_loadu_si256((const __m256i *)address);
}

UH_AVX2_INLINE uh_weights uh_cut_weights(uh_quad powers) {
    uh_quad shifted = (powers << 28 & UH_P61) | powers >> 33; /* times 2^28 */
    return (uh_weights){{powers & INT32_MAX, shifted & INT32_MAX}, {powers >> 31, shifted >> 31}};
}

UH_AVX2_INLINE void uh_add_products(uh_sums *sums, uh_quad limbs, const uh_weights *weights) {
    __m256i halves[2] = {(__m256i)(limbs & ((1 << 28) - 1)), (__m256i)(limbs >> 28)};
    for (int i = 0; i < 2; i++) {
        sums->low += (uh_quad)_mm256_mul_epu32(halves[i], (__m256i)weights->low[i]);
        sums->high += (uh_quad)_mm256_mul_epu32(halves[i], (__m256i)weights->high[i]);
    }
}

/* The same modulo 2^61 - 1, and below 2^63. It takes words or quads. */
#define UH_JOINED(low, high) \
    (((low) & UH_P61) + ((low) >> 61) + ((high) << 31 & UH_P61) + ((high) >> 30))

/* Strings of 16 bytes or more. Limbs are counted from the end, so limb i has the power i. Two come
 * from each read of 16 bytes, and a shuffle puts zeros for the bytes that the string lacks. */

static struct __attribute__((aligned(32))) {
    int8_t shuffles[2 * UH_GROUPS][16];
    uint8_t reads[2 * UH_GROUPS], limbs;
} uh_layouts[7 * UH_LIMBS + 1];

__attribute__((constructor)) static void uh_lay_out_limbs(void) {
    for (int size = 16; size <= 7 * UH_LIMBS; size++) {
        int limbs = uh_layouts[size].limbs = (size + 6) / 7;
        for (int pair = 0; pair < 2 * UH_GROUPS; pair++) {
            int start = 7 * (limbs - 2 - 2 * pair);
            int read = start < 0 ? 0 : start > size - 16 ? size - 16 : start;
            uh_layouts[size].reads[pair] = read;
            for (int i = 0; i < 16; i++) {
                int at = start + (i < 8 ? 7 + i : i - 8);
                int is_there = i % 8 < 7 && at >= 0 && at < size;
                uh_layouts[size].shuffles[pair][i] = is_there ? at - read : -1;
            }
        }
    }
}

UH_AVX2_INLINE void uh_weigh_groups(const uint64_t *powers, uh_weights *weights) {
    for (int group = 0; group < UH_GROUPS; group++)
        weights[group] = uh_cut_weights(uh_load_quad(powers + 4 * group));
}

/* The value so far and the next `size` bytes, which `groups` must cover. */
UH_AVX2_INLINE uint64_t uh_add_groups(const uint64_t *powers, const uh_weights *weights,
                                      uint64_t value, const uint8_t *bytes, size_t size,
                                      int groups) {
    const uint8_t *reads = uh_layouts[size].reads;
    uh_sums sums = {{0}, {0}};
#pragma GCC unroll 4
    for (int group = 0; group < groups; group++) {
#define UH_PAIR(pair) _mm_loadu_si128((const __m128i *)(bytes + reads[pair]))
        __m256i read = _mm256_set_m128i(UH_PAIR(2 * group + 1), UH_PAIR(2 * group));
        __m256i shuffle = (__m256i)uh_load_quad(uh_layouts[size].shuffles + 2 * group);
        uh_add_products(&sums, (uh_quad)_mm256_shuffle_epi8(read, shuffle), weights + group);
    }
    __m256i pairs = _mm256_add_epi64(_mm256_unpacklo_epi64((__m256i)sums.low, (__m256i)sums.high),
                                     _mm256_unpackhi_epi64((__m256i)sums.low, (__m256i)sums.high));
    __m128i both = _mm_add_epi64(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256(pairs, 1));
    uint64_t low = (uint64_t)_mm_cvtsi128_si64(both), high = (uint64_t)_mm_extract_epi64(both, 1);
    return uh_muladd61(value, powers[uh_layouts[size].limbs], UH_JOINED(low, high));
}

UH_AVX2_INLINE uint64_t uh_evaluate_groups(const uint64_t *powers, const uh_weights *weights,
                                           uint64_t value, const uint8_t *bytes, size_t size) {
    if (size <= UH_GROUP_BYTES)
        return uh_add_groups(powers, weights, value, bytes, size, 1);
    if (size <= 3 * UH_GROUP_BYTES)
        return uh_add_groups(powers, weights, value, bytes, size, 3);
    for (; size >= 7 * UH_LIMBS + 16; bytes += 7 * UH_LIMBS, size -= 7 * UH_LIMBS)
        value = uh_add_groups(powers, weights, value, bytes, 7 * UH_LIMBS, UH_GROUPS);
    if (size > 7 * UH_LIMBS) {
        value = uh_add_groups(powers, weights, value, bytes, UH_GROUP_BYTES, 1);
        bytes += UH_GROUP_BYTES, size -= UH_GROUP_BYTES;
    }
    return uh_add_groups(powers, weights, value, bytes, size, UH_GROUPS);
}

UH_TARGET_AVX2 static inline uint64_t uh_evaluate_long_avx2(const uint64_t *powers, uint64_t opening,
                                                            const uint8_t *bytes, size_t size) {
    uh_weights weights[UH_GROUPS];
    uh_weigh_groups(powers, weights);
    return uh_evaluate_groups(powers, weights, opening, bytes, size);
}

/* Strings of 4 to 14 bytes, four strings at a time. One is read as its whole 32-bit pieces, and
 * then its last four bytes. */

typedef struct __attribute__((aligned(64))) {
    __m128i pieces, shuffle, opening;
} uh_word_layout;

UH_AVX2_INLINE uh_word_layout uh_lay_out_word(const uint64_t *powers, unsigned kind, int8_t size) {
    typedef int8_t places __attribute__((vector_size(16)));
    const places one_limb = {99, 99, 99, 99, 99, 99, 99, 99, 0, 1, 2, 3, 4, 5, 6, 99};
    const places two_limbs = {0, 1, 2, 3, 4, 5, 6, 99, 7, 8, 9, 10, 11, 12, 13, 99};
    places at = size > 7 ? two_limbs : one_limb;
    places shuffle = (at + ((at >= (int8_t)(size & 12)) & (int8_t)(16 - size))) | (at >= size);
    uint64_t opening = uh_muladd61(4 * size + kind, powers[size > 7 ? 2 : 1], 0);
    return (uh_word_layout){_mm_cmpgt_epi32(_mm_set1_epi32(size), _mm_setr_epi32(3, 7, 11, 15)),
                            (__m128i)shuffle, _mm_set_epi64x(opening, 0)};
}

/* The limb that the point multiplies, or 0, beside the sum of the other terms. */
UH_AVX2_INLINE __m128i uh_read_word(const uh_word_layout *layouts, uint64_t address, size_t size) {
    __m128i pieces = _mm_maskload_epi32((const int *)address, layouts[size].pieces);
    pieces = _mm_insert_epi32(pieces, uh_read32((const uint8_t *)address + size - 4), 3);
    return _mm_add_epi64(_mm_shuffle_epi8(pieces, layouts[size].shuffle), layouts[size].opening);
}

/* For up to 256 strings. It lists those of other sizes, and returns their count. */
UH_TARGET_AVX2 __attribute__((noinline)) static size_t
uh_evaluate_words(const uh_word_layout *layouts, uint64_t point, const uint8_t *text,
                  const size_t *starts, const size_t *stops, size_t count, uint64_t *out,
                  uint8_t *others) {
    /* The positions of the ones among four bits, a byte each. */
    static const uint32_t ones[16] = {0, 0,     1,     0x100,   2,     0x200,   0x201,   0x20100,
                                      3, 0x300, 0x301, 0x30100, 0x302, 0x30200, 0x30201, 0x3020100};
    static const uint8_t blank[4];
    const uh_weights weights = uh_cut_weights((uh_quad){0} + point);
    size_t i = 0, left = 0;
    for (; i + 4 <= count; i += 4) {
        uh_quad at = uh_load_quad(starts + i), sizes = uh_load_quad(stops + i) - at;
        uh_quad is_other = (uh_quad)(sizes - 4 > 10);
        unsigned bits = _mm256_movemask_pd((__m256d)is_other);
        uint32_t listed = ones[bits] + 0x01010101 * (uint32_t)i;
        memcpy(others + left, &listed, sizeof listed);
        left += uh_popcount(bits);
        if (bits == 15)
            continue;
        at = ((at + (uintptr_t)text) & ~is_other) | ((uintptr_t)blank & is_other);
        sizes = (sizes & ~is_other) | (4 & is_other);
        __asm__("" : "+m"(at), "+m"(sizes)); /* their lanes are read faster from memory */
#define UH_WORD(lane) uh_read_word(layouts, at[lane], sizes[lane])
        __m256i even = _mm256_set_m128i(UH_WORD(2), UH_WORD(0));
        __m256i odd = _mm256_set_m128i(UH_WORD(3), UH_WORD(1));
        uh_sums sums = {(uh_quad)_mm256_unpackhi_epi64(even, odd), {0}};
        uh_add_products(&sums, (uh_quad)_mm256_unpacklo_epi64(even, odd), &weights);
        uh_quad values = UH_JOINED(sums.low, sums.high);
        values = (values & UH_P61) + (values >> 61);
        values = (values + ((values + 1) >> 61)) & UH_P61;
        memcpy(out + i, &values, sizeof values);
    }
    while (i < count)
        others[left++] = (uint8_t)i++;
    return left;
}

UH_TARGET_AVX2 static inline void uh_evaluate_many_avx2(const uint64_t *powers, unsigned kind,
                                                        const uint8_t *text, const size_t *starts,
                                                        const size_t *stops, size_t count,
                                                        uint64_t *out) {
    uh_weights weights[UH_GROUPS];
    uh_word_layout layouts[15];
    uint8_t others[256];
    uh_weigh_groups(powers, weights);
    for (int8_t size = 4; size < 15; size++)
        layouts[size] = uh_lay_out_word(powers, kind, size);
    for (size_t run; count; starts += run, stops += run, out += run, count -= run) {
        run = count < sizeof others ? count : sizeof others;
        size_t left = uh_evaluate_words(layouts, powers[1], text, starts, stops, run, out, others);
        for (const uint8_t *i = others; i < others + left; i++) {
            const uint8_t *bytes = uh_text_at(text, starts[*i]);
            size_t size = stops[*i] - starts[*i];
            uint64_t opening = 4 * (uint64_t)size + kind;
            out[*i] = size < 16 ? uh_evaluate_any(powers, opening, bytes, size)
                                : uh_evaluate_groups(powers, weights, opening, bytes, size);
        }
    }
}

#endif
