/* What a job has seen of its counts: which of them --verify compared, and whether any escaped. */
#pragma once

#include "render/source.h"

#include <stdatomic.h>

enum { MAX_ARITHMETICS = 16 };

/* Any thread may add to one. */
typedef struct {
    atomic_uint_least64_t checked[MAX_ARITHMETICS];
    atomic_uint_least64_t by_reference; /* drawn by it, and so compared with nothing */
    atomic_bool has_escape;
} count_tally;

/* Notes a band that `from` has computed, `drawn` of whose counts are no other band's. With
 * `verifies`, it fails unless they all equal the reference's. */
bool tally_band(count_tally *t, bool verifies, const source *from, const band *b, field got,
                size_t drawn, failure *why);
void tally_add(count_tally *total, const count_tally *more);

/* Says exactly what --verify has compared, in a job of which `resumed` pieces were not computed. */
void report_checks(const count_tally *t, size_t resumed, size_t pieces, reporter *log);
/* `what` names the picture. */
void warn_of_no_escape(const char *what, uint32_t max_iter, reporter *log);
