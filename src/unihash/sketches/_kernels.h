/* The inner loops of MinHash and SimHash, once for each instruction set. All give the same bits. */
#ifndef UNIHASH_KERNELS_H
#define UNIHASH_KERNELS_H

#include "unihash/_machine.h"

#define UH_LANES 16        /* the size of a signature is padded to a multiple of this */
#define UH_MAX_COUNTED 255 /* hashes whose bits are counted at a time, in bytes */

typedef struct {
    const char *name;
    /* Lowers each minimum to the least product of its multiplier with uh_factor of a hash. */
    void (*lower_minima)(const uint64_t *hashes, size_t count, const uint32_t *multipliers,
                         uint32_t *minima, size_t size);
    /* Sets ones[b], for each of 64 bits, to the number of the hashes that have it set. */
    void (*count_bits)(const uint64_t *hashes, size_t count, uint8_t *ones);
    /* Adds each weight to sums[b] if its hash has bit b set, and subtracts it if not. */
    void (*add_weights)(const uint64_t *hashes, const double *weights, size_t count, double *sums);
} uh_kernels;

static inline uint32_t uh_factor(uint64_t hash) { return (uint32_t)hash | 1; }

#include "unihash/sketches/_kernels_portable.h"
#ifdef __x86_64__
#include "unihash/sketches/_kernels_avx2.h"
#include "unihash/sketches/_kernels_avx512.h"
#endif

static const uh_kernels uh_all_kernels[] = {
    {"portable", uh_lower_minima, uh_count_bits, uh_add_weights},
#ifdef __x86_64__
    {"avx2", uh_lower_minima_avx2, uh_count_bits_avx2, uh_add_weights_avx2},
    /* Weights come from Python objects, and reading those takes longer than AVX2 takes to add. */
    {"avx512", uh_lower_minima_avx512, uh_count_bits_avx512, uh_add_weights_avx2},
#endif
};

/* How many of uh_all_kernels, from the front, this processor can run. */
static inline int uh_usable_kernels(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") ? 3 : 2;
#endif
    return 1;
}

#endif
