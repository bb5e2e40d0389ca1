/* The arithmetic of the families, which needs 128-bit products. */
#ifndef UNIHASH_ARITH_H
#define UNIHASH_ARITH_H

#include "unihash/_base/machine.h"

typedef unsigned __int128 uh_u128;

#define UH_P61 ((UINT64_C(1) << 61) - 1)

static inline uint64_t uh_mulhi(uint64_t a, uint64_t b) { return (uint64_t)((uh_u128)a * b >> 64); }

/* floor(word * buckets / 2^64) for buckets = last + 1, which may be 2^64. */
static inline uint64_t uh_scale(uint64_t word, uint64_t last) {
    return last == UINT64_MAX ? word : uh_mulhi(word, last + 1);
}

/* x mod 2^61 - 1. The digits of x in base 2^61 add up to less than twice that prime. */
static inline uint64_t uh_reduce61(uint64_t x) {
    x = (x & UH_P61) + (x >> 61);
    if (__builtin_expect(x >= UH_P61, 0)) { /* for one x in 2^58, so a branch is free */
        x -= UH_P61;
        UH_KEEP(x);
    }
    return x;
}

/* The same for x below 2^124, whose upper part and lowest digit add up to less than 2^64. */
static inline uint64_t uh_reduce61_wide(uh_u128 x) {
    return uh_reduce61((uint64_t)(x >> 61) + ((uint64_t)x & UH_P61));
}

/* (a * x + b) mod 2^61 - 1, for a and x below that prime and b below 2^63. The shift of x splits
 * the product at bit 61. Its two digits and b add up to less than 2^64. */
static inline uint64_t uh_muladd61(uint64_t a, uint64_t x, uint64_t b) {
    uh_u128 product = (uh_u128)a * (x << 3);
    return uh_reduce61((uint64_t)(product >> 64) + ((uint64_t)product >> 3) + b);
}

/* Multiply-add-shift: the high word of (a * x + b) mod 2^128, with `key` = a and b, low words
 * first. Over all a and b, any two different x give independent uniform words. */
static inline uint64_t uh_spread(const uint64_t *key, uint64_t x) {
    uh_u128 a = (uh_u128)key[1] << 64 | key[0], b = (uh_u128)key[3] << 64 | key[2];
    return (uint64_t)((a * x + b) >> 64);
}

/* The step of SplitMix64's counter. */
#define UH_GAMMA UINT64_C(0x9E3779B97F4A7C15)

/* SplitMix64's finaliser: a fixed bijection of words. */
static inline uint64_t uh_mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

/* One to seven bytes as a little-endian number, reading nothing past them. */
static inline uint64_t uh_read_short(const uint8_t *bytes, size_t size) {
    if (size >= 4)
        return uh_read32(bytes) | (uint64_t)uh_read32(bytes + size - 4) << 8 * (size - 4);
    return bytes[0] | (uint64_t)bytes[size / 2] << 8 * (size / 2) |
           (uint64_t)bytes[size - 1] << 8 * (size - 1);
}

#endif
