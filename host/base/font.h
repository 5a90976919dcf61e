/* A 5x7 font of capitals, digits and common signs, for labels. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7, GLYPH_ADVANCE = 6 };

/* Whether `text` has ink at (x, y) from its top left corner. */
static inline bool text_has_ink(const char *text, uint32_t x, uint32_t y) {
    static const char characters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,:-+/()%?[]=_@'";
    /* Seven rows each, and a row is a base-32 digit whose top bit is the left pixel. */
    // clang-format off
    static const char rows[] =
        "ehhvhhh" "uhhuhhu" "ehggghe" "uhhhhhu" "vgguggv" "vgguggg" "ehgnhhf" "hhhvhhh" "e44444e"
        "72222ic" "hikokih" "ggggggv" "hrllhhh" "hhpljhh" "ehhhhhe" "uhhuggg" "ehhhlid" "uhhukih"
        "fgge11u" "v444444" "hhhhhhe" "hhhhha4" "hhhllla" "hha4ahh" "hha4444" "v1248gv" "ehjlphe"
        "4c4444e" "eh1248v" "u11e11u" "26aiv22" "vgu11he" "68guhhe" "v124888" "ehhehhe" "ehhf12c"
        "00000cc" "0000c48" "0cc0cc0" "000v000" "044v440" "11248gg" "2488842" "8422248" "op248j3"
        "eh12404" "e88888e" "e22222e" "00v0v00" "000000v" "ehnlngf" "4480000";
    // clang-format on
    if (y >= GLYPH_HEIGHT || x / GLYPH_ADVANCE >= strlen(text) || x % GLYPH_ADVANCE >= GLYPH_WIDTH)
        return false;
    const char c = text[x / GLYPH_ADVANCE];
    const char *found = strchr(characters, c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
    if (!found)
        return false;
    const char digit = rows[(found - characters) * GLYPH_HEIGHT + y];
    return (digit <= '9' ? digit - '0' : digit - 'a' + 10) >>
               (GLYPH_WIDTH - 1 - x % GLYPH_ADVANCE) &
           1;
}
