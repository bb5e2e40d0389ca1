/* Picks a kernel for the polynomial that polynomial_portable.h defines. */
#ifndef UNIHASH_POLYNOMIAL_H
#define UNIHASH_POLYNOMIAL_H

#include "unihash/_base/cpu.h"
#include "unihash/_hashing/polynomial_avx2.h"
#include "unihash/_hashing/polynomial_portable.h"

__attribute__((noinline)) static uint64_t uh_evaluate_other(const uint64_t *powers, uint64_t opening,
                                                            const uint8_t *bytes, size_t size,
                                                            int instruction_set) {
#ifdef __x86_64__
    if (size >= UH_WORTH_WEIGHTS && instruction_set >= UH_AVX2)
        return uh_evaluate_long_avx2(powers, opening, bytes, size);
#endif
    return uh_evaluate_any(powers, opening, bytes, size);
}

UH_ALWAYS_INLINE uint64_t uh_evaluate(const uh_point *point, unsigned kind, const uint8_t *bytes,
                                      size_t size, int instruction_set) {
    uint64_t opening = 4 * (uint64_t)size + kind;
    if (__builtin_expect(size >= 4 && size <= 14, 1))
        return uh_evaluate_word(point->powers, opening, bytes, size);
    return uh_evaluate_other(point->powers, opening, bytes, size, instruction_set);
}

static inline void uh_evaluate_many(const uh_point *point, unsigned kind, const uint8_t *text,
                                    const size_t *starts, const size_t *stops, size_t count,
                                    uint64_t *out, int instruction_set) {
#ifdef __x86_64__
    if (count >= UH_FEW_STRINGS && instruction_set >= UH_AVX2)
        return uh_evaluate_many_avx2(point->powers, kind, text, starts, stops, count, out);
#endif
    for (size_t i = 0; i < count; i++)
        out[i] = uh_evaluate(point, kind, uh_text_at(text, starts[i]), stops[i] - starts[i],
                             instruction_set);
}

#endif
