/* One slot of an IntTable. */
#ifndef UNIHASH_SLOT_H
#define UNIHASH_SLOT_H

#include <stdint.h>

#define UH_VACANT INT64_MIN
#define UH_AHEAD 64 /* keys between prefetching a slot and reading it; at 32 the memory idles */

typedef struct {
    int64_t key, value;
} uh_slot;

#endif
