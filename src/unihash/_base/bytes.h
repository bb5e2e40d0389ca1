/* Compares and copies short strings in a few overlapping reads, none of them past an end.
 *
 * memcmp and memcpy branch on the size several times, and the sizes of keys are unpredictable. */
#ifndef UNIHASH_BYTES_H
#define UNIHASH_BYTES_H

#include "unihash/_base/arithmetic.h"

/* With `text` NULL, `offset` is an address. */
static inline const uint8_t *uh_text_at(const uint8_t *text, size_t offset) {
    return (const uint8_t *)((uintptr_t)text + offset);
}

/* Four reads of four bytes, at 0, `step`, `last - step` and `last`, cover from 4 to 16 bytes. */
#define UH_QUARTERS(size) size_t last = (size) - 4, step = (size) >> 3 << 2

UH_ALWAYS_INLINE int uh_same_bytes(const uint8_t *one, const uint8_t *other, size_t size) {
    if (size - 4 < 12) {
        UH_QUARTERS(size);
#define UH_DIFFERENCE(at) (uh_read32(one + (at)) ^ uh_read32(other + (at)))
        return !(UH_DIFFERENCE(0) | UH_DIFFERENCE(step) | UH_DIFFERENCE(last - step) |
                 UH_DIFFERENCE(last));
    }
    if (size < 4)
        return !size || uh_read_short(one, size) == uh_read_short(other, size);
    if (size <= 32) {
#define UH_WIDE(at) (uh_read64(one + (at)) ^ uh_read64(other + (at)))
        return !(UH_WIDE(0) | UH_WIDE(8) | UH_WIDE(size - 16) | UH_WIDE(size - 8));
    }
    return !memcmp(one, other, size);
}

/* Returns whether the bytes are all ASCII. */
UH_ALWAYS_INLINE int uh_copy_bytes(uint8_t *target, const uint8_t *source, size_t size) {
    uint64_t bits = 0;
#define UH_COPY(type, at) \
    { \
        type part; \
        memcpy(&part, source + (at), sizeof part); \
        memcpy(target + (at), &part, sizeof part); \
        bits |= part; \
    }
    if (size - 4 < 12) {
        UH_QUARTERS(size);
        UH_COPY(uint32_t, 0) UH_COPY(uint32_t, step)
        UH_COPY(uint32_t, last - step) UH_COPY(uint32_t, last)
    } else if (size < 4) {
        for (size_t at = 0; at < size; at++)
            UH_COPY(uint8_t, at)
    } else {
        for (size_t at = 0; at + 16 < size; at += 16) {
            UH_COPY(uint64_t, at) UH_COPY(uint64_t, at + 8)
        }
        UH_COPY(uint64_t, size - 16) UH_COPY(uint64_t, size - 8)
    }
    return !(bits & UINT64_C(0x8080808080808080));
}

#endif
