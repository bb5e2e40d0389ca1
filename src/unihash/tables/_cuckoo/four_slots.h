/* Steps on a cuckoo bucket of four tagged indexes, without a branch. */
#ifndef UNIHASH_FOUR_SLOTS_H
#define UNIHASH_FOUR_SLOTS_H

#include "unihash/_base/machine.h"

static inline uint32_t uh_lesser(uint32_t a, uint32_t b) {
    uint32_t lesser = a < b ? a : b;
    UH_KEEP(lesser);
    return lesser;
}

/* The least distance from `base` up to a slot, modulo 2^32. In ordinary registers the answer is
 * there in half the time that SIMD takes to compare, find the slot and read it. */
static inline uint32_t uh_least_above(const uint32_t *slots, uint32_t base) {
    return uh_lesser(uh_lesser(slots[0] - base, slots[1] - base),
                     uh_lesser(slots[2] - base, slots[3] - base));
}

/* The compiler's generic vectors become SSE2 or NEON, which every supported processor has. */
typedef uint32_t uh_slots __attribute__((vector_size(16)));

#ifdef __clang__
#define UH_SHUFFLE __builtin_shufflevector
#else
#define UH_SHUFFLE(first, second, ...) __builtin_shuffle(first, second, (uh_slots){__VA_ARGS__})
#endif

/* Takes `tagged` out and closes the gap. Returns whether it was there. */
static inline int uh_remove_from_four(uint32_t *bucket, uint32_t tagged) {
    const uh_slots none = {0, 0, 0, 0};
    uh_slots slots;
    memcpy(&slots, bucket, sizeof slots);
    uh_slots moves = (uh_slots)(slots == tagged);
    moves |= UH_SHUFFLE(none, moves, 3, 4, 5, 6);
    moves |= UH_SHUFFLE(none, moves, 2, 3, 4, 5);
    slots = (slots & ~moves) | (UH_SHUFFLE(slots, none, 1, 2, 3, 4) & moves);
    memcpy(bucket, &slots, sizeof slots);
    return moves[3] != 0;
}

#endif
