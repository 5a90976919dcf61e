/* Fractint's formula language, from text straight to instructions:
 *
 *   entry     = [ name ] "{" [ [ statements ] ":" ] statements "}"
 *   statement = expr | "if" expr | "elseif" expr | "else" | "endif"
 *   expr      = name "=" expr | relation { ("&&" | "||") relation }
 *   relation  = sum { ("<" | "<=" | ">" | ">=" | "==" | "!=") sum }
 *   sum       = term { ("+" | "-") term }
 *   term      = power { ("*" | "/") power }
 *   power     = signed { "^" signed }
 *   signed    = { "-" | "+" } atom
 *   atom      = number | "(" number "," number ")" | name | function "(" expr ")" | "(" expr ")" |
 * "|" expr "|"
 */
#pragma once

#include "fractal/fractint/settings.h"
#include "fractal/general/expression.h"
#include "fractal/general/orbit_rule.h"

#include <string.h>

enum { MAX_FRACTINT_LENGTH = 8190, MAX_FRACTINT_NESTING = 100, MAX_FRACTINT_NAMES = 250 };

static inline bool is_fractint_text(const char *text) {
    return strchr(text, '{') != NULL;
}

/* Appends an entry on one line, in lower case and without comments or blanks. */
void write_fractint_entry(const char *text, buffer *out);

/* `given` has the values of `pixel`, and of any other names that do not start as usual. */
bool parse_fractint_formula(emitter *e, const char *text, const scope *given,
                            const fractint_settings *settings, orbit_rule *out, failure *why);
