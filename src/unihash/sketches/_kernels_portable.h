/* The kernels of _kernels.h in plain C, shaped so that a compiler can use SSE2 or NEON. */

static void uh_lower_minima(const uint64_t *hashes, size_t count,
                            const uint32_t *restrict multipliers, uint32_t *restrict minima,
                            size_t size) {
    for (size_t i = 0; i < count; i++) {
        uint32_t factor = uh_factor(hashes[i]);
        for (size_t j = 0; j < size; j++) {
            uint32_t product = multipliers[j] * factor;
            minima[j] = product < minima[j] ? product : minima[j];
        }
    }
}

static void uh_count_bits(const uint64_t *hashes, size_t count, uint8_t *ones) {
    for (int bit = 0; bit < 8; bit++) {
        uint64_t counters = 0; /* one for this bit of each byte */
        for (size_t i = 0; i < count; i++)
            counters += hashes[i] >> bit & UINT64_C(0x0101010101010101);
        for (int byte = 0; byte < 8; byte++)
            ones[8 * byte + bit] = (uint8_t)(counters >> 8 * byte);
    }
}

static void uh_add_weights(const uint64_t *hashes, const double *weights, size_t count,
                           double *sums) {
    for (size_t i = 0; i < count; i++) {
        const double signed_weights[2] = {-weights[i], weights[i]};
        for (int bit = 0; bit < 64; bit++)
            sums[bit] += signed_weights[hashes[i] >> bit & 1];
    }
}
