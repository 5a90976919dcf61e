/* --report: one page of HTML that needs no other file, and has no script. */
#pragma once

#include "lab.h"
#include "thumbnail.h"

typedef struct {
    const workload *work;
    const result *rows;
    const thumbnail *idle; /* for each row */
    size_t count;
    const char *verdict;
    const char *swept; /* the name of what the rows' swept values are of */
    bool names_device;
} trial_section;

/* The cell that names a row of a table. */
void write_name_cell(const trial_section *s, const result *r, buffer *out);
bool write_trial_section(const trial_section *s, buffer *out, failure *why);
void write_page(const lab *l, buffer *out);
/* All of a page up to and including its heading. */
void begin_page(const char *title, buffer *out);
