/* The inner loops of MinHash and SimHash, once for each instruction set. All give the same bits. */
#ifndef UNIHASH_SKETCH_KERNELS_H
#define UNIHASH_SKETCH_KERNELS_H

#include "unihash/_base/cpu.h"
#include "unihash/_base/machine.h"

#define UH_LANES 16        /* the size of a signature is padded to a multiple of this */
#define UH_MAX_COUNTED 255 /* hashes whose bits are counted at a time, in bytes */

typedef struct {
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

static inline uh_kernels uh_pick_kernels(int instruction_set) {
#ifdef __x86_64__
    /* Weights come from Python objects, and reading those takes longer than AVX2 takes to add. */
    if (instruction_set >= UH_AVX512)
        return (uh_kernels){uh_lower_minima_avx512, uh_count_bits_avx512, uh_add_weights_avx2};
    if (instruction_set >= UH_AVX2)
        return (uh_kernels){uh_lower_minima_avx2, uh_count_bits_avx2, uh_add_weights_avx2};
#endif
    return (uh_kernels){uh_lower_minima, uh_count_bits, uh_add_weights};
}

#endif
