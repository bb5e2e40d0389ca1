/* What the processor and the kernel offer beyond standard C. */
#ifndef UNIHASH_MACHINE_H
#define UNIHASH_MACHINE_H

#include <Python.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define UH_ALWAYS_INLINE static inline __attribute__((always_inline))
/* Pins a partial result, so that the code around it is not rearranged into a slower one. */
#define UH_KEEP(value) __asm__ volatile("" : "+r"(value))

/* Without the asm, GCC drops the calls of a function that does nothing but prefetch. */
#define UH_PREFETCH(address, level) \
    __extension__({ __builtin_prefetch(address, 0, level); __asm__ volatile(""); })
#define uh_prefetch(address) UH_PREFETCH(address, 3)
/* Into the second-level cache, which can wait for more lines at once: for batches. */
#define uh_prefetch_far(address) UH_PREFETCH(address, 2)
/* What an int or a short str holds lies in its first 64 bytes, which may span two lines. */
#define uh_prefetch_object(object) (uh_prefetch(object), uh_prefetch((const char *)(object) + 63))
/* A real read, for a loop that only fetches: processors drop prefetches that come in a burst. */
#define uh_touch(address) ((void)*(const volatile char *)(address))
#define uh_lowest_bit(word) __builtin_ctzll(word)
#define uh_popcount(word) __builtin_popcountll(word)

static inline int uh_bit_length(uint64_t word) { return word ? 64 - __builtin_clzll(word) : 0; }

/* Unaligned little-endian reads. */
static inline uint64_t uh_read64(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline uint32_t uh_read32(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || !defined(__SIZEOF_INT128__)
#error "unihash needs a 64-bit little-endian machine"
#endif

/* realloc that tracemalloc sees. Huge pages save a large array a TLB miss per lookup. */
static inline void *uh_resize(void *block, size_t nbytes) {
    block = PyMem_RawRealloc(block, nbytes);
#ifdef MADV_HUGEPAGE
    if (block && nbytes >= (size_t)2 << 20) {
        /* Whole pages: a mapping split by the advice could no longer be moved without a copy. */
        uintptr_t skew = (uintptr_t)block % (uintptr_t)sysconf(_SC_PAGESIZE);
        madvise((void *)((uintptr_t)block - skew), nbytes + skew, MADV_HUGEPAGE);
    }
#endif
    return block;
}

#endif
