/* Fractint's built-in types, each written in its formula language. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    const char *name;
    const char *start, *step; /* `limit` is the value of bailout=. */
    const char *test;         /* NULL for the usual one, which bailoutest= chooses */
    const char *parameters;   /* as in params= */
    double limit;
    double re, radius; /* of its default view */
    /* For a type that may be a folded power: */
    bool is_folded, is_julia;
    uint32_t power; /* 0 if params= gives it */
    uint32_t lag;   /* of its counts behind ours */
} fractint_type;

/* NULL for one that we lack. */
const fractint_type *find_fractint_type(span name);

/* What else a type's formula depends on. */
typedef struct {
    double limit, degree; /* the second is that of a phoenix */
    span bailout_test, function;
} type_choices;

/* Returns false if bailoutest= is not known. */
bool write_fractint_type(const fractint_type *type, const type_choices *choices, buffer *out);
