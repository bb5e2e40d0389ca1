/* Remainders by a divisor that is known ahead, with multiplications in place of the division. */
#ifndef UNIHASH_DIVISOR_H
#define UNIHASH_DIVISOR_H

#include "unihash/families/_arith.h"

/* From 1 to 2^64. For 2^64 every field is 0, and the same formulas hold. */
typedef struct {
    uint64_t value;
    uint64_t inverse; /* floor((2^64 - 1) / value) */
    uint64_t wrap;    /* 2^64 mod value */
} uh_divisor;

static inline uh_divisor uh_divisor_after(uint64_t last) {
    uint64_t value = last + 1;
    return value ? (uh_divisor){value, UINT64_MAX / value, -value % value} : (uh_divisor){0, 0, 0};
}

/* Barrett's reduction. The estimated quotient is at most one too small. */
static inline uint64_t uh_remainder(uint64_t x, uh_divisor divisor) {
    uint64_t rest = x - uh_mulhi(x, divisor.inverse) * divisor.value;
    return rest >= divisor.value ? rest - divisor.value : rest;
}

/* Python's x % divisor, which is never negative. */
static inline uint64_t uh_remainder_signed(int64_t x, uh_divisor divisor) {
    uint64_t sign = (uint64_t)(x >> 63); /* for x < 0, x % d is d - 1 - (~x % d) */
    return (uh_remainder((uint64_t)x ^ sign, divisor) ^ sign) + (divisor.value & sign);
}

static inline uint64_t uh_remainder_wide(uh_u128 x, uh_divisor divisor) {
    uint64_t high = (uint64_t)(x >> 64), low = (uint64_t)x;
    if (high >> 25 || divisor.wrap >> 39)
        return divisor.value ? (uint64_t)(x % divisor.value) : low;
    /* high * wrap + wrap is below 2^64, so a carry out of the sum can be added back as `wrap`. */
    uint64_t sum = low + high * divisor.wrap;
    return uh_remainder(sum + (divisor.wrap & -(uint64_t)(sum < low)), divisor);
}

/* (a * x + b) mod 2^89 - 1, for a and b below that prime, each given low word first. */
static inline uh_u128 uh_muladd89(const uint64_t *a, uint64_t x, const uint64_t *b) {
    const uint64_t mask = (UINT64_C(1) << 25) - 1;
    uh_u128 low = (uh_u128)a[0] * x + b[0];
    uh_u128 high = (uh_u128)a[1] * x + b[1] + (uint64_t)(low >> 64);
    /* The sum is below 2^153, so its digits in base 2^89 add up to less than twice the prime. */
    uh_u128 folded = ((uh_u128)((uint64_t)high & mask) << 64 | (uint64_t)low) + (uint64_t)(high >> 25);
    const uh_u128 prime = (uh_u128)mask << 64 | UINT64_MAX;
    return __builtin_expect(folded >= prime, 0) ? folded - prime : folded;
}

#endif
