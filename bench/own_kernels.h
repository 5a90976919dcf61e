/* The strategies that a benchmark's --kernel and --define come to. */
#pragma once

#include "engine/strategy/user_strategy.h"
#include "sweep.h"

enum { MAX_OWN_KERNELS = 16 };

/* One file with one value of a swept define. */
typedef struct {
    user_strategy made;
    buffer defines;
    bool has_hung; /* on an earlier scene */
} kernel_variant;

typedef struct {
    kernel_file files[MAX_OWN_KERNELS];
    size_t count;
    char swept_name[64];      /* of the define that is swept, or empty */
    swept_values values;      /* its values, or else one that is empty */
    kernel_variant *variants; /* for each file, one for each value */
} own_kernels;

/* Call own_kernels_free() whether or not this succeeds. */
bool read_own_kernels(own_kernels *own, const esc_options *options, failure *why);
void own_kernels_free(own_kernels *own);
/* NULL if the strategy is one of ours. */
kernel_variant *find_variant(const own_kernels *own, const strategy *s);
const kernel_file *file_of_variant(const own_kernels *own, const kernel_variant *v);
