/* The header of a NumPy .npy file, which is a Python dictionary. */
#pragma once

#include "base/failure.h"

/* One number within each of the array's items. */
typedef struct {
    size_t at, size;
    char kind; /* NumPy's letter, such as 'u' or 'f'; 0 if there is no such number */
    bool is_big_endian;
} npy_number;

enum { MAX_NPY_NAMES = 32 };

typedef struct {
    uint64_t shape[2];
    size_t dimensions; /* which may be more than `shape` holds */
    bool is_by_columns;
    size_t item_size;
    npy_number plain; /* if the items are not records */
    npy_number
        named[MAX_NPY_NAMES]; /* if they are; one that is no single number has the kind 'V' */
    const uint8_t *data;
    size_t data_size;
} npy_header;

/* `names`, which ends with NULL, lists the record fields to look for. The result points into
 * `bytes`. */
bool parse_npy_header(const uint8_t *bytes, size_t size, const char *const *names, npy_header *out,
                      failure *why);
