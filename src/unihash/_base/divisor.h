/* Remainders by a divisor that is known ahead, with multiplications in place of the division. */
#ifndef UNIHASH_DIVISOR_H
#define UNIHASH_DIVISOR_H

#include "unihash/_base/arithmetic.h"

/* From 1 to 2^64. For 2^64 every field is 0, and the same formulas hold. */
typedef struct {
    uint64_t value;
    uint64_t inverse; /* floor((2^64 - 1) / value) */
    uint64_t wrap;    /* 2^64 mod value */
    uint64_t magic;   /* ceil(2^(64 + shift) / value) */
    int shift;        /* ceil(log2(value)) - 1 */
} uh_divisor;

static inline uh_divisor uh_divisor_after(uint64_t last) {
    uh_divisor divisor = {last + 1, 0, 0, 0, 0};
    if (divisor.value) {
        divisor.inverse = UINT64_MAX / divisor.value;
        divisor.wrap = -divisor.value % divisor.value;
    }
    if (divisor.value > 1) {
        divisor.shift = 63 - __builtin_clzll(last);
        divisor.magic = (uint64_t)((((uh_u128)1 << (64 + divisor.shift)) + last) / divisor.value);
    }
    return divisor;
}

/* Barrett's reduction. The estimated quotient is at most one too small. */
static inline uint64_t uh_remainder(uint64_t x, uh_divisor divisor) {
    uint64_t rest = x - uh_mulhi(x, divisor.inverse) * divisor.value;
    return rest >= divisor.value ? rest - divisor.value : rest;
}

/* Python's x % divisor, which is never negative. The quotient of a negative x is ~(~x / divisor),
 * and below 2^63 the rounded-up reciprocal gives it exactly (Granlund and Montgomery). */
static inline uint64_t uh_remainder_signed(int64_t x, uh_divisor divisor) {
    if (divisor.value == 1) /* whose reciprocal fits no word */
        return 0;
    uint64_t sign = (uint64_t)(x >> 63);
    uint64_t quotient = uh_mulhi((uint64_t)x ^ sign, divisor.magic) >> divisor.shift ^ sign;
    return (uint64_t)x - quotient * divisor.value;
}

static inline uint64_t uh_remainder_of_halves(uint64_t high, uint64_t low, uh_divisor divisor) {
    if (divisor.wrap == 0)
        return low & (divisor.value - 1);
    if (high >> 25 || divisor.wrap >> 39)
        return (uint64_t)(((uh_u128)high << 64 | low) % divisor.value);
    /* high * wrap + wrap is below 2^64, so a carry out of the sum can be added back as `wrap`. */
    uint64_t sum = low + high * divisor.wrap;
    return uh_remainder(sum + (divisor.wrap & -(uint64_t)(sum < low)), divisor);
}

static inline uint64_t uh_remainder_wide(uh_u128 x, uh_divisor divisor) {
    return uh_remainder_of_halves((uint64_t)(x >> 64), (uint64_t)x, divisor);
}

/* a = (a * x + b) mod (2^89 - 1), for a and b below that prime, given low word first. */
UH_ALWAYS_INLINE void uh_muladd89(uint64_t *a, uint64_t x, const uint64_t *b) {
    const uint64_t mask = (UINT64_C(1) << 25) - 1;
    uh_u128 bottom = (uh_u128)a[0] * x + b[0];
    uh_u128 top = (uh_u128)a[1] * x + b[1] + (uint64_t)(bottom >> 64);
    /* The sum is below 2^153, so its digits in base 2^89 add up to less than twice the prime. */
    a[0] = (uint64_t)bottom + (uint64_t)(top >> 25);
    a[1] = ((uint64_t)top & mask) + (a[0] < (uint64_t)bottom);
    if (__builtin_expect(a[1] >= mask, 0)) {
        uh_u128 residue = ((uh_u128)a[1] << 64 | a[0]) % (((uh_u128)1 << 89) - 1);
        a[0] = (uint64_t)residue, a[1] = (uint64_t)(residue >> 64);
    }
}

#endif
