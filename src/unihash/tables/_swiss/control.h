/* Compares the 16 control bytes of a group with one byte. Bit i of the result is for byte i. */
#ifndef UNIHASH_CONTROL_H
#define UNIHASH_CONTROL_H

#include "unihash/_base/cpu.h"
#include "unihash/_base/machine.h"

#ifdef __x86_64__
#include <emmintrin.h>
#endif

static inline unsigned uh_match_eight(const uint8_t *control, uint8_t byte) {
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t unlike = uh_read64(control) ^ ones * byte;
    uint64_t equal = ~(((unlike & 0x7F * ones) + 0x7F * ones) | unlike) >> 7 & ones;
    return (unsigned)(equal * UINT64_C(0x0102040810204080) >> 56); /* which gathers those bits */
}

UH_ALWAYS_INLINE unsigned uh_match_group(const uint8_t *control, uint8_t byte, int instruction_set) {
#ifdef __x86_64__
    if (__builtin_expect(instruction_set != UH_PORTABLE, 1)) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)control);
        return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8((char)byte)));
    }
#endif
    return uh_match_eight(control, byte) | uh_match_eight(control + 8, byte) << 8;
}

#endif
