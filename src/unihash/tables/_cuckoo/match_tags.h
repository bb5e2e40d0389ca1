/* Compares the eight slots of two cuckoo buckets with a tag at once, and without a branch.
 * The compiler's generic vectors become SSE2 or NEON, which every supported processor has. */
#ifndef UNIHASH_MATCH_H
#define UNIHASH_MATCH_H

#include <stdint.h>
#include <string.h>

typedef uint32_t uh_slots __attribute__((vector_size(16)));
typedef uint64_t uh_halves __attribute__((vector_size(16)));

static inline uh_slots uh_load4(const uint32_t *bucket) {
    uh_slots slots;
    memcpy(&slots, bucket, sizeof slots);
    return slots;
}

/* Bits 0 to 3 for the slots of `first` that have the tag, and bits 4 to 7 for `second`. */
static inline uint32_t uh_match8(const uint32_t *first, const uint32_t *second, uint32_t tag,
                                 uint32_t entry_mask) {
    uh_slots low = (uh_slots)((uh_load4(first) ^ tag) - 1 < entry_mask);
    uh_slots high = (uh_slots)((uh_load4(second) ^ tag) - 1 < entry_mask);
    const uh_slots weights = {1, 2, 4, 8};
    uh_halves bits = (uh_halves)((low & weights) | (high & weights << 4));
    uint64_t folded = bits[0] | bits[1];
    return (uint32_t)(folded | folded >> 32);
}

#endif
