/* One slot of an unboxed table. */
#ifndef UNIHASH_SLOT_H
#define UNIHASH_SLOT_H

#include <stdint.h>

#define UH_VACANT INT64_MIN
#define UH_AHEAD 64 /* keys between prefetching a slot and reading it; at 32 the memory idles */

/* A string's word is a handle. From the top: a 0, 22 bits of its hash and a bit that is set for
 * bytes, which together are its tag, and then its 40-bit offset in the arena. */
#define UH_OFFSET_BITS 40
#define UH_TAG_MASK (-(INT64_C(1) << UH_OFFSET_BITS))

typedef struct {
    int64_t key, value;
} uh_slot;

#endif
