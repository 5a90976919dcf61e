#include "scalar/problem.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>

bool field_allocate(field *f, size_t pixels, bool with_distances, failure *why) {
    *f = (field){0};
    return (f->samples = allocate_pages(pixels * sizeof *f->samples, why)) &&
           (!with_distances || (f->distances = allocate_pages(pixels * sizeof(float), why)));
}

void field_free(field *f) {
    free(f->samples);
    free(f->distances);
    *f = (field){0};
}

void mark_unwritten(field f, size_t pixels) {
    memset(f.samples, 0xa5, pixels * sizeof *f.samples);
}

void field_copy(field to, field from, size_t pixels) {
    memcpy(to.samples, from.samples, pixels * sizeof *to.samples);
    if (to.distances)
        memcpy(to.distances, from.distances, pixels * sizeof *to.distances);
}
