#include "api/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

typedef struct {
    const unsigned char *at, *end;
} Bytes;

enum { BROKEN = -1 };

/* Skips the byte-order mark. Without one, UTF-16 gives itself away by the zero halves of ASCII characters. */
static Encoding detect_encoding(Bytes *in) {
    const unsigned char *b = in->at;
    size_t size = in->end - b;
    if (size >= 3 && memcmp(b, "\xEF\xBB\xBF", 3) == 0) {
        in->at += 3;
        return UTF8;
    }
    if (size < 2) return UTF8;
    if (memcmp(b, "\xFF\xFE", 2) == 0 || memcmp(b, "\xFE\xFF", 2) == 0) {
        in->at += 2;
        return b[0] == 0xFF ? UTF16_LITTLE : UTF16_BIG;
    }
    size_t pairs = size / 2 < 64 ? size / 2 : 64, zeros[2] = {0, 0};
    for (size_t i = 0; i < 2 * pairs; i++) zeros[i % 2] += b[i] == 0;
    if (2 * zeros[1] > pairs) return UTF16_LITTLE;
    return 2 * zeros[0] > pairs ? UTF16_BIG : UTF8;
}

static int32_t next_unit(Bytes *in, Encoding encoding) {
    if (in->end - in->at < 2) return BROKEN;
    int low = encoding == UTF16_BIG;
    int32_t unit = in->at[low] | in->at[1 - low] << 8;
    in->at += 2;
    return unit;
}

static int32_t next_utf16(Bytes *in, Encoding encoding) {
    int32_t first = next_unit(in, encoding);
    if (first < 0xD800 || first > 0xDFFF) return first;
    int32_t second = next_unit(in, encoding);
    if (first > 0xDBFF || second < 0xDC00 || second > 0xDFFF) return BROKEN;
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

static int32_t from_windows_1252(unsigned char byte) {
    static const uint16_t UNLIKE_LATIN_1[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                                0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                                0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                                0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte < 0xA0 ? UNLIKE_LATIN_1[byte - 0x80] : byte;
}

static int32_t next_utf8(Bytes *in) {
    static const int32_t SMALLEST[] = {0, 0x80, 0x800, 0x10000};
    unsigned char lead = *in->at++;
    if (lead < 0x80) return lead;
    int extra = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    bool valid = lead >= 0xC2 && lead <= 0xF4 && in->end - in->at >= extra;
    int32_t code = lead & (0x3F >> extra);
    for (int i = 0; valid && i < extra; i++) {
        valid = (in->at[i] & 0xC0) == 0x80;
        code = code << 6 | (in->at[i] & 0x3F);
    }
    if (!valid || code < SMALLEST[extra] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return from_windows_1252(lead);
    in->at += extra;
    return code;
}

static char *put_utf8(char *out, int32_t code) {
    static const int LEAD[] = {0, 0xC0, 0xE0, 0xF0};
    int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(LEAD[extra] | code >> 6 * extra);
    while (extra--) *out++ = (char)(0x80 | (code >> 6 * extra & 0x3F));
    return out;
}

char *text_decode(const void *bytes, size_t size, size_t *length, TextError *error) {
    Bytes in = {bytes, size ? (const unsigned char *)bytes + size : bytes};
    Encoding encoding = detect_encoding(&in);
    size_t room = size + 1; /* only a byte above 0x7F can grow, to three at most; UTF-16 by half */
    for (const unsigned char *b = in.at; b < in.end; b++) room += *b > 0x7F ? 2 : 0;
    char *text = malloc(encoding == UTF8 ? room : size + size / 2 + 1), *out = text;
    *error = (TextError){1, "there is not enough memory to read it"};
    if (!text) return NULL;

    for (bool after_return = false; in.at < in.end;) {
        int32_t code = encoding == UTF8 ? next_utf8(&in) : next_utf16(&in, encoding);
        if (code <= 0) {
            error->cause = code ? "its UTF-16 is cut short or damaged" : "it holds a zero byte, so it is not text";
            free(text);
            return NULL;
        }
        bool second_half_of_line_end = after_return && code == '\n';
        after_return = code == '\r';
        if (second_half_of_line_end) continue;
        if (after_return) code = '\n';
        error->line += code == '\n';
        out = put_utf8(out, code);
    }
    *out = '\0';
    *length = out - text;
    return text;
}

size_t text_prefix(const char *text, size_t most) {
    size_t length = strnlen(text, most);
    while (length > 0 && (text[length] & 0xC0) == 0x80) length--;
    return length;
}
