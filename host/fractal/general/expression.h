/* Our notation, from text to a tree:
 *
 *   formula = sum { ";" sum }
 *   sum     = product { ("+" | "-") product }
 *   product = factor { ("*" | "/") factor }
 *   factor  = ("-" | "+") factor | atom [ "^" factor ]
 *   atom    = name | number [ "i" ] | "(" sum ")" | function "(" sum ")"
 */
#pragma once

#include "fractal/formula.h"
#include "fractal/general/complex_value.h"
#include "fractal/general/cursor.h"

typedef enum {
    NODE_REAL,
    NODE_IMAGINARY,
    NODE_NAME,
    NODE_CALL,
    NODE_NEGATION,
    NODE_SUM,
    NODE_DIFFERENCE,
    NODE_PRODUCT,
    NODE_QUOTIENT,
    NODE_POWER,
} node_kind;

typedef struct {
    node_kind kind;
    uint16_t at;          /* in the text, of its number, name or function */
    uint16_t left, right; /* earlier nodes; a call or a negation has only the first */
} expression_node;

typedef struct {
    const char *what;                  /* for messages */
    char text[MAX_FORMULA_LENGTH + 1]; /* in lower case, without spaces */
    expression_node nodes[MAX_FORMULA_LENGTH];
    uint16_t roots[MAX_STEPS]; /* A step's nodes follow the previous root, and end with its own. */
    uint32_t node_count, step_count;
    complex_value values[MAX_FORMULA_LENGTH]; /* of the nodes, when they were last emitted */
} expression;

/* Reads `length` bytes of `text`. */
bool parse_expression(const char *what, const char *text, size_t length, uint32_t most_steps,
                      expression *out, failure *why);
bool is_named(const expression *x, uint16_t node, const char *name);
bool mentions(const expression *x, const char *name);

enum { MAX_PARAMETERS = 32 };

/* The names that an expression may use, beside i and pi. */
typedef struct {
    struct {
        char name[MAX_NAME_LENGTH + 1];
        complex_value value;
    } names[MAX_PARAMETERS + 3];
    uint32_t count;
} scope;

/* NULL if it has no such name. */
const complex_value *find_in_scope(const scope *s, const char *name, size_t length);
/* Replaces any value that the name has. */
void set_in_scope(scope *s, const char *name, complex_value value);
bool is_reserved(const char *name);

bool emit_expression(emitter *e, expression *x, uint32_t step, const scope *names,
                     complex_value *out, failure *why);
