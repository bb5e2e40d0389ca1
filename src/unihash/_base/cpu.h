/* The instruction sets that kernels are compiled for, and the only test of the processor.
 *
 * A kernel header defines a portable version and any SIMD versions, and a function that picks one
 * for an instruction set. cpu.pyx holds the set that is in use. */
#ifndef UNIHASH_CPU_H
#define UNIHASH_CPU_H

/* Each includes those before it. The last is AVX-512 as of Ice Lake and Zen 4. */
enum { UH_PORTABLE, UH_AVX2, UH_AVX512, UH_AVX512_ICL };

#ifdef __x86_64__
#define UH_TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define UH_TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,bmi,bmi2,popcnt")))
#define UH_TARGET_AVX512_ICL \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,bmi,bmi2,popcnt")))
#endif

static inline int uh_best_instruction_set(void) {
#ifdef __x86_64__
#define UH_HAS __builtin_cpu_supports
    if (!(UH_HAS("avx2") && UH_HAS("bmi") && UH_HAS("bmi2") && UH_HAS("popcnt")))
        return UH_PORTABLE;
    if (!(UH_HAS("avx512f") && UH_HAS("avx512bw") && UH_HAS("avx512dq")))
        return UH_AVX2;
    if (!(UH_HAS("avx512vbmi") && UH_HAS("avx512vbmi2") && UH_HAS("avx512vpopcntdq")))
        return UH_AVX512;
    return UH_AVX512_ICL;
#else
    return UH_PORTABLE;
#endif
}

#endif
