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

/* Strings of one size and `limbs` limbs, such as records, have the same opening and no branch. */
UH_ALWAYS_INLINE void uh_evaluate_alike(const uint64_t *powers, unsigned kind, const uint8_t *text,
                                        const size_t *starts, size_t size, size_t limbs,
                                        size_t count, uint64_t *out) {
    uint64_t opening = uh_muladd61(4 * (uint64_t)size + kind, powers[limbs], 0);
    uint64_t weights[4] = {powers[0], powers[1], powers[2], powers[3]};
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = uh_text_at(text, starts[i]);
        uh_u128 sum = opening + uh_last_limb(bytes, size, limbs);
        for (size_t j = 0; j + 1 < limbs; j++)
            sum += (uh_u128)(uh_read64(bytes + 7 * j) << 8 >> 8) * weights[limbs - 1 - j];
        out[i] = uh_reduce61_wide(sum);
    }
}

static inline int uh_have_size(const size_t *starts, const size_t *stops, size_t count,
                               size_t size) {
    size_t differences = stops[count - 1] - starts[count - 1] - size;
    for (size_t i = 0, end = differences ? 0 : count; i < end; i++)
        differences |= stops[i] - starts[i] - size;
    return !differences;
}

static inline void uh_evaluate_many(const uh_point *point, unsigned kind, const uint8_t *text,
                                    const size_t *starts, const size_t *stops, size_t count,
                                    uint64_t *out, int instruction_set) {
    size_t size = count > 1 ? stops[0] - starts[0] : 0;
    if (size > 14 && size <= 28 && uh_have_size(starts, stops, count, size))
        return size <= 21 ? uh_evaluate_alike(point->powers, kind, text, starts, size, 3, count, out)
                          : uh_evaluate_alike(point->powers, kind, text, starts, size, 4, count, out);
#ifdef __x86_64__
    if (count >= UH_FEW_STRINGS && instruction_set >= UH_AVX2)
        return uh_evaluate_many_avx2(point->powers, kind, text, starts, stops, count, out);
#endif
    for (size_t i = 0; i < count; i++)
        out[i] = uh_evaluate(point, kind, uh_text_at(text, starts[i]), stops[i] - starts[i],
                             instruction_set);
}

#endif
