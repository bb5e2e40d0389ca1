/* A string as a polynomial modulo 2^61 - 1.
 *
 * The coefficients are 4 * size + kind, then the bytes seven at a time. With kind in 1..3 the first
 * is never 0, and different strings are different polynomials. Horner's rule would wait for each
 * product in turn. With stored powers of the point they are independent, and share one reduction. */
#ifndef UNIHASH_POLYNOMIAL_PORTABLE_H
#define UNIHASH_POLYNOMIAL_PORTABLE_H

#include "unihash/_base/bytes.h"

/* Coefficients to a reduction. The value so far times a power is below 2^122, and each of these
 * times one below 2^117, so their sum stays below the 2^124 that uh_reduce61_wide takes. */
#define UH_LIMBS 16

typedef struct {
    uint64_t powers[UH_LIMBS + 1];
} uh_point;

static inline void uh_set_point(uh_point *point, uint64_t x) {
    point->powers[0] = 1;
    for (int i = 1; i <= UH_LIMBS; i++)
        point->powers[i] = uh_muladd61(point->powers[i - 1], x, 0);
}

/* The value so far and the next `count` limbs, the last of which is given. */
UH_ALWAYS_INLINE uint64_t uh_add_limbs(const uint64_t *powers, uint64_t value, const uint8_t *bytes,
                                       size_t count, uint64_t last) {
    uh_u128 sum = last;
    for (size_t i = 0; i + 1 < count; i++)
        sum += (uh_u128)(uh_read64(bytes + 7 * i) << 8 >> 8) * powers[count - 1 - i];
    return uh_reduce61_wide(sum + (uh_u128)value * powers[count]);
}

/* The last of `count` limbs, for a size from 8. */
UH_ALWAYS_INLINE uint64_t uh_last_limb(const uint8_t *bytes, size_t size, size_t count) {
    return uh_read64(bytes + size - 8) >> 8 * (1 + 7 * count - size);
}

static inline uint64_t uh_evaluate_any(const uint64_t *powers, uint64_t value, const uint8_t *bytes,
                                       size_t size) {
    if (size < 8)
        return uh_muladd61(value, powers[1], size ? uh_read_short(bytes, size) : 0);
    for (; size > 7 * UH_LIMBS; bytes += 7 * UH_LIMBS, size -= 7 * UH_LIMBS)
        value = uh_add_limbs(powers, value, bytes, UH_LIMBS,
                             uh_last_limb(bytes, 7 * UH_LIMBS, UH_LIMBS));
    size_t count = (size + 6) / 7;
    return uh_add_limbs(powers, value, bytes, count, uh_last_limb(bytes, size, count));
}

/* For 4 to 14 bytes. A branch between one limb and two would often be mispredicted. */
UH_ALWAYS_INLINE uint64_t uh_evaluate_word(const uint64_t *powers, uint64_t opening,
                                           const uint8_t *bytes, size_t size) {
    size_t has_two = size > 7, mask = -has_two, skew = size - 4 - ((size - 7) & mask);
    uint64_t first = uh_read32(bytes) | (uint64_t)uh_read32(bytes + skew) << 8 * skew;
    uint64_t end = uh_read32(bytes + ((size - 8) & mask));
    end |= (uint64_t)uh_read32(bytes + size - 4) << 32;
    uint64_t second = end >> 8 * (15 - size) % 64 & mask;
    return uh_reduce61_wide((uh_u128)opening * powers[1 + has_two] +
                            (uh_u128)first * powers[has_two] + second);
}

#endif
