/* The tables of simple tabulation, which are 8 times 256 words of a SplitMix64 stream.
 *
 * That generator is a counter, so any entry can be computed without those before it. A function
 * that hashes few keys does so, and saves the 16 KiB. */
#ifndef UNIHASH_TABULATION_H
#define UNIHASH_TABULATION_H

#include "unihash/_base/arithmetic.h"
#include "unihash/_base/cpu.h"

#define UH_TABLE_WORDS (8 * 256)

static inline uint64_t uh_tabulate_stored(const uint64_t *tables, uint64_t word) {
    uint64_t pairs[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        uint32_t bytes = (uint32_t)(word >> 32 * (i / 2)) >> 16 * (i % 2);
        pairs[i] = (tables + 512 * i)[bytes & 255] ^ (tables + 512 * i + 256)[bytes >> 8 & 255];
        UH_KEEP(pairs[i]);
    }
    return pairs[0] ^ pairs[1] ^ pairs[2] ^ pairs[3];
}

static inline uint64_t uh_tabulate_computed(uint64_t state, uint64_t word) {
    uint64_t sum = 0;
    for (uint64_t byte = 0; byte < 8; byte++)
        sum ^= uh_mix(state + (256 * byte + 1 + (uint8_t)(word >> 8 * byte)) * UH_GAMMA);
    return sum;
}

UH_ALWAYS_INLINE void uh_fill_portable(uint64_t state, uint64_t *tables) {
    for (size_t i = 0; i < UH_TABLE_WORDS; i++)
        tables[i] = uh_mix(state += UH_GAMMA);
}

#ifdef __x86_64__
UH_TARGET_AVX2 static inline void uh_fill_avx2(uint64_t state, uint64_t *tables) {
    uh_fill_portable(state, tables);
}

UH_TARGET_AVX512 static inline void uh_fill_avx512(uint64_t state, uint64_t *tables) {
    uh_fill_portable(state, tables);
}
#endif

/* Sets `*shared` to the tables, unless memory is short or another thread has come first. */
static inline void uh_store_tables(uint64_t **shared, uint64_t state, int instruction_set) {
    uint64_t *none = NULL, *tables = PyMem_RawMalloc(UH_TABLE_WORDS * sizeof *tables);
    if (!tables)
        return;
#ifdef __x86_64__
    if (instruction_set >= UH_AVX512)
        uh_fill_avx512(state, tables);
    else if (instruction_set >= UH_AVX2)
        uh_fill_avx2(state, tables);
    else
#endif
        uh_fill_portable(state, tables);
    if (!__atomic_compare_exchange_n(shared, &none, tables, 0, __ATOMIC_RELEASE, __ATOMIC_RELAXED))
        PyMem_RawFree(tables);
}

#define uh_stored_tables(shared) __atomic_load_n(shared, __ATOMIC_ACQUIRE)

/* Threads may lose each other's counts, which only delays the tables. */
static inline size_t uh_count_use(size_t *uses) {
    size_t count = __atomic_load_n(uses, __ATOMIC_RELAXED) + 1;
    __atomic_store_n(uses, count, __ATOMIC_RELAXED);
    return count;
}

#endif
