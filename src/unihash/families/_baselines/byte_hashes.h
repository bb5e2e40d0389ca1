/* Well-known hashes of byte strings: FNV-1a, DJB2, Jenkins's one-at-a-time, Pearson's, MurmurHash3
 * and SipHash. */
#ifndef UNIHASH_CLASSICS_H
#define UNIHASH_CLASSICS_H

#include "unihash/_base/arithmetic.h"

static inline uint32_t uh_fnv1a_32(const uint8_t *bytes, size_t size) {
    uint32_t state = 0x811C9DC5;
    for (size_t i = 0; i < size; i++)
        state = (state ^ bytes[i]) * 0x01000193u;
    return state;
}

static inline uint64_t uh_fnv1a_64(const uint8_t *bytes, size_t size) {
    uint64_t state = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        state = (state ^ bytes[i]) * UINT64_C(0x100000001B3);
    return state;
}

static inline uint32_t uh_djb2(const uint8_t *bytes, size_t size) {
    uint32_t state = 5381;
    for (size_t i = 0; i < size; i++)
        state = 33 * state + bytes[i];
    return state;
}

static inline uint32_t uh_one_at_a_time(const uint8_t *bytes, size_t size) {
    uint32_t state = 0;
    for (size_t i = 0; i < size; i++) {
        state = (state + bytes[i]) * ((1u << 10) + 1);
        state ^= state >> 6;
    }
    state *= (1u << 3) + 1;
    return (state ^ state >> 11) * ((1u << 15) + 1);
}

/* Byte k of the result is the 8-bit hash that starts from k. */
static inline uint64_t uh_pearson(const uint8_t *permutation, const uint8_t *bytes, size_t size) {
    uint8_t lanes[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t i = 0; i < size; i++)
        for (int lane = 0; lane < 8; lane++)
            lanes[lane] = permutation[lanes[lane] ^ bytes[i]];
    return uh_read64(lanes);
}

static inline uint32_t uh_rotate32(uint32_t x, int by) { return x << by | x >> (32 - by); }
static inline uint64_t uh_rotate64(uint64_t x, int by) { return x << by | x >> (64 - by); }

/* The first eight bytes or fewer, as a little-endian number. */
static inline uint64_t uh_read_up_to_8(const uint8_t *bytes, size_t size) {
    return size >= 8 ? uh_read64(bytes) : size ? uh_read_short(bytes, size) : 0;
}

/* Murmur's scrambles take 0 to 0, so an empty tail needs no case of its own. */
static inline uint32_t uh_murmur_scramble(uint32_t block) {
    return uh_rotate32(block * 0xCC9E2D51u, 15) * 0x1B873593u;
}

/* MurmurHash3_x86_32. */
static inline uint32_t uh_murmur3_32(uint32_t state, const uint8_t *bytes, size_t size) {
    size_t left = size;
    for (; left >= 4; bytes += 4, left -= 4)
        state = uh_rotate32(state ^ uh_murmur_scramble(uh_read32(bytes)), 13) * 5 + 0xE6546B64u;
    state ^= uh_murmur_scramble((uint32_t)uh_read_up_to_8(bytes, left)) ^ (uint32_t)size;
    state = (state ^ state >> 16) * 0x85EBCA6Bu;
    state = (state ^ state >> 13) * 0xC2B2AE35u;
    return state ^ state >> 16;
}

static inline uint64_t uh_murmur_scramble_low(uint64_t block) {
    return uh_rotate64(block * UINT64_C(0x87C37B91114253D5), 31) * UINT64_C(0x4CF5AD432745937F);
}

static inline uint64_t uh_murmur_scramble_high(uint64_t block) {
    return uh_rotate64(block * UINT64_C(0x4CF5AD432745937F), 33) * UINT64_C(0x87C37B91114253D5);
}

static inline uint64_t uh_murmur_finish(uint64_t x) {
    x = (x ^ x >> 33) * UINT64_C(0xFF51AFD7ED558CCD);
    x = (x ^ x >> 33) * UINT64_C(0xC4CEB9FE1A85EC53);
    return x ^ x >> 33;
}

/* The low word of MurmurHash3_x64_128. */
static inline uint64_t uh_murmur3_64(uint32_t seed, const uint8_t *bytes, size_t size) {
    uint64_t low = seed, high = seed;
    size_t left = size;
    for (; left >= 16; bytes += 16, left -= 16) {
        low ^= uh_murmur_scramble_low(uh_read64(bytes));
        low = (uh_rotate64(low, 27) + high) * 5 + 0x52DCE729;
        high ^= uh_murmur_scramble_high(uh_read64(bytes + 8));
        high = (uh_rotate64(high, 31) + low) * 5 + 0x38495AB5;
    }
    low ^= uh_murmur_scramble_low(uh_read_up_to_8(bytes, left)) ^ size;
    high ^= (left > 8 ? uh_murmur_scramble_high(uh_read_short(bytes + 8, left - 8)) : 0) ^ size;
    return uh_murmur_finish(low + high) + uh_murmur_finish(low + 2 * high);
}

UH_ALWAYS_INLINE void uh_sip_rounds(uint64_t *v, int rounds) {
    while (rounds--) {
        v[0] += v[1], v[1] = uh_rotate64(v[1], 13) ^ v[0], v[0] = uh_rotate64(v[0], 32);
        v[2] += v[3], v[3] = uh_rotate64(v[3], 16) ^ v[2];
        v[0] += v[3], v[3] = uh_rotate64(v[3], 21) ^ v[0];
        v[2] += v[1], v[1] = uh_rotate64(v[1], 17) ^ v[2], v[2] = uh_rotate64(v[2], 32);
    }
}

/* SipHash-2-4. The last block has the bytes that are left, and on top the size. */
static inline uint64_t uh_siphash(const uint64_t *key, const uint8_t *bytes, size_t size) {
    uint64_t v[4] = {key[0] ^ UINT64_C(0x736F6D6570736575), key[1] ^ UINT64_C(0x646F72616E646F6D),
                     key[0] ^ UINT64_C(0x6C7967656E657261), key[1] ^ UINT64_C(0x7465646279746573)};
    for (size_t at = 0; at <= size; at += 8) {
        uint64_t block = uh_read_up_to_8(bytes + at, size - at);
        block |= size - at < 8 ? (uint64_t)size << 56 : 0;
        v[3] ^= block, uh_sip_rounds(v, 2), v[0] ^= block;
    }
    v[2] ^= 0xFF, uh_sip_rounds(v, 4);
    return v[0] ^ v[1] ^ v[2] ^ v[3];
}

#endif
