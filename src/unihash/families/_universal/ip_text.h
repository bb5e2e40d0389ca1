/* Reads the usual spellings of IP addresses, eight characters at a time.
 *
 * inet_pton branches on every character, which costs more than the rest of a lookup. It still has
 * the last word: what is not accepted here goes to it. */
#ifndef UNIHASH_IP_TEXT_H
#define UNIHASH_IP_TEXT_H

#include <arpa/inet.h>

#include "unihash/_base/arithmetic.h"

#define UH_EACH(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The top bit of each byte that lies from `low` to `high`. All bytes must be ASCII. */
static inline uint64_t uh_bytes_within(uint64_t word, uint8_t low, uint8_t high) {
    return (word + UH_EACH(0x80 - low)) & ~(word + UH_EACH(0x7F - high)) & UH_EACH(0x80);
}

static inline size_t uh_highest_byte(uint64_t nonzero) {
    return (size_t)(63 - __builtin_clzll(nonzero)) / 8;
}

/* The octet that the last `length` characters of `digits` spell. They are all digits. It is above
 * 255 if they are too many or none, or begin with a needless 0. */
static inline uint32_t uh_decimal_octet(uint32_t digits, unsigned length) {
    static const uint32_t masks[9] = {0, 0x0F000000, 0x0F0F0000, 0x0F0F0F00};
    static const uint32_t least[9] = {1, 0, 10, 100, 1, 1, 1, 1, 1};
    digits &= masks[length];
    uint32_t value = (digits >> 24) + 10 * (digits >> 16 & 15) + 100 * (digits >> 8 & 15);
    return value | (value < least[length]) << 8;
}

/* The first eight characters hold two octets with their dots, and so do the last eight. */
static inline int uh_read_ipv4(const uint8_t *text, size_t size, uint8_t *out) {
    if (size < 7 || size > 15)
        return 0;
    uint64_t head = size > 7 ? uh_read64(text) : uh_read_short(text, 7);
    uint64_t tail = size > 7 ? uh_read64(text + size - 8) : head << 8;
    uint64_t early = ~uh_bytes_within(head, '0', '9') & UH_EACH(0x80);
    uint64_t late = ~uh_bytes_within(tail, '0', '9') & UH_EACH(0x80);
    if ((head | tail) & UH_EACH(0x80) || !(early & (early - 1)) || !(late & (late - 1)))
        return 0;
    /* The places of the first two marks in the head, and of the last two in the tail. */
    size_t first = uh_lowest_bit(early) / 8, second = uh_lowest_bit(early & (early - 1)) / 8;
    size_t last = uh_highest_byte(late);
    size_t middle = uh_highest_byte(late ^ UINT64_C(0x80) << 8 * last);
    if (second != size - 8 + middle || text[first] != '.' || text[second] != '.' ||
        text[size - 8 + last] != '.')
        return 0;
    uint32_t octets[4] = {
        uh_decimal_octet((uint32_t)(head << (64 - 8 * first) % 64 >> 32), first),
        uh_decimal_octet((uint32_t)(head << (64 - 8 * second) >> 32), second - first - 1),
        uh_decimal_octet((uint32_t)(tail << (64 - 8 * last) >> 32), last - middle - 1),
        uh_decimal_octet((uint32_t)(tail >> 32), 7 - last),
    };
    uint32_t packed = octets[0] | octets[1] << 8 | octets[2] << 16 | octets[3] << 24;
    memcpy(out, &packed, 4);
    return (octets[0] | octets[1] | octets[2] | octets[3]) <= 255;
}

/* The eight characters from `at` on, with zeros past the end. */
static inline uint64_t uh_read_from(const uint8_t *text, size_t size, size_t at) {
    if (size < 8)
        return at < size ? uh_read_short(text + at, size - at) : 0;
    size_t start = at + 8 <= size ? at : size - 8;
    return uh_read64(text + start) >> 4 * (at - start) >> 4 * (at - start);
}

/* Groups of hexadecimal digits with one "::" at most, and no dotted ending. */
static inline int uh_read_ipv6(const uint8_t *text, size_t size, uint8_t *out) {
    uh_u128 groups = 0, before_gap = 0;
    size_t at = 0, count = 0, gap = SIZE_MAX;
    if (size >= 2 && text[0] == ':' && text[1] == ':')
        at = 2, gap = 0;
    while (at < size) {
        uint64_t word = uh_read_from(text, size, at);
        uint64_t letters = uh_bytes_within(word | UH_EACH(0x20), 'a', 'f');
        uint64_t others = ~(uh_bytes_within(word, '0', '9') | letters) & UH_EACH(0x80);
        size_t length = uh_lowest_bit(others | UINT64_C(1) << 63) / 8;
        if (word & UH_EACH(0x80) || length - 1 > 3 || ++count > 8)
            return 0;
        uint32_t digits = (uint32_t)((word & UH_EACH(15)) + 9 * (letters >> 7)) << 8 * (4 - length);
        digits = (digits << 4 | digits >> 8) & 0x00FF00FF;
        groups = groups << 16 | (digits & 0xFF) << 8 | digits >> 16;
        at += length;
        if (at == size)
            break;
        uint16_t colons = (uint16_t)(word >> 8 * length);
        if (colons == ':' * 0x101 && gap == SIZE_MAX)
            at += 2, gap = count, before_gap = groups << 16 * (8 - count), groups = 0;
        else if ((uint8_t)colons != ':' || ++at == size)
            return 0;
    }
    groups |= before_gap;
    uint64_t halves[2] = {__builtin_bswap64(groups >> 64), __builtin_bswap64((uint64_t)groups)};
    memcpy(out, halves, 16);
    return (gap == SIZE_MAX) == (count == 8);
}

static inline int uh_ask_the_system(const uint8_t *text, size_t size, uint8_t *out) {
    char terminated[INET6_ADDRSTRLEN];
    if (size >= sizeof terminated || memchr(text, 0, size))
        return 0;
    memcpy(terminated, text, size);
    terminated[size] = 0;
    if (memchr(text, ':', size))
        return inet_pton(AF_INET6, terminated, out) == 1 ? 16 : 0;
    return inet_pton(AF_INET, terminated, out) == 1 ? 4 : 0;
}

/* Writes the 4 or 16 octets of an address, and returns their count, or 0 for other text. */
UH_ALWAYS_INLINE int uh_parse_address(const uint8_t *text, size_t size, uint8_t *out) {
    if (uh_read_ipv4(text, size, out))
        return 4;
    return uh_read_ipv6(text, size, out) ? 16 : uh_ask_the_system(text, size, out);
}

#endif
