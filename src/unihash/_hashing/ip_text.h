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

/* Stores the octet that the first `bits` of `word` spell, which hold only digits. False if those are
 * too many or none, begin with a needless 0, or are above 255. */
UH_ALWAYS_INLINE int uh_read_octet(uint64_t word, unsigned bits, uint8_t *out) {
    uint32_t digits = (uint32_t)word << (32 - bits) % 32 & 0x0F0F0F00;
    *out = (uint8_t)(digits * 0x640A01 >> 24); /* 100, 10 and 1 times the digits meet there */
    return bits - 8 <= 16 && __builtin_bswap32(digits) <= 0x020505 &&
           ((uint8_t)word != '0') | (bits == 8);
}

/* Stores the two octets that `word` begins with, and returns the bits of their text, or else 0. */
UH_ALWAYS_INLINE unsigned uh_read_two_octets(uint64_t word, uint8_t *out) {
    /* Digits have bit 4, and neither a dot nor the zeros past the end do. */
    uint64_t marks = ~word & UH_EACH(0x10), later = marks & (marks - 1);
    if (!later || (marks << 3 | uh_bytes_within(word, '0', '9')) != UH_EACH(0x80))
        return 0;
    unsigned dot = uh_lowest_bit(marks) - 4, end = uh_lowest_bit(later) - 4;
    return (uint8_t)(word >> dot) == '.' && uh_read_octet(word, dot, out) &&
                   uh_read_octet(word >> 8 >> dot, end - dot - 8, out + 1)
               ? end
               : 0;
}

/* The first eight characters hold two octets with their dots, and the last eight the others. */
UH_ALWAYS_INLINE int uh_read_ipv4(const uint8_t *text, size_t size, uint8_t *out) {
    if (size < 7 || size > 15)
        return 0;
    uint64_t head = size > 7 ? uh_read64(text) : uh_read_short(text, 7);
    uint64_t tail = size > 7 ? uh_read64(text + size - 8) : head << 8;
    unsigned front = uh_read_two_octets(head, out), back = 8 * (unsigned)size - 8 - front;
    return !((head | tail) & UH_EACH(0x80)) && front && (uint8_t)(head >> front) == '.' &&
           back - 24 <= 32 && uh_read_two_octets(tail >> (64 - back), out + 2) == back;
}

/* The eight characters from `at` on, with zeros past the end. */
static inline uint64_t uh_read_from(const uint8_t *text, size_t size, size_t at) {
    if (size < 8)
        return at < size ? uh_read_short(text + at, size - at) : 0;
    size_t start = at + 8 <= size ? at : size - 8;
    return uh_read64(text + start) >> 4 * (at - start) >> 4 * (at - start);
}

/* Groups of hexadecimal digits with one "::" at most, and no dotted ending. */
__attribute__((noinline, unused)) static int uh_read_ipv6(const uint8_t *text, size_t size,
                                                          uint8_t *out) {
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
