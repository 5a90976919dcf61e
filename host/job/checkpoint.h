/* A journal of finished pieces, beside the output, from which a killed job can carry on. */
#pragma once

#include "base/buffer.h"
#include "base/reporter.h"

typedef struct checkpoint checkpoint;

/* `identity` is a hash of all that the pieces depend on. `*layout` says how the job is cut into
 * them, and takes the checkpoint's own value if one is resumed. With a NULL output, nothing is
 * kept. */
checkpoint *checkpoint_open(const char *output, uint64_t identity, bool resumes, bool compresses,
                            uint32_t *layout, reporter *log, failure *why);
/* Keeps the file only if the job is unfinished and there is enough in it to miss. */
void checkpoint_close(checkpoint *c, bool is_finished);

/* Any thread may call these three. */
bool checkpoint_has(const checkpoint *c, size_t piece);
bool checkpoint_load(checkpoint *c, size_t piece, buffer *out, failure *why);
/* A job's first seconds are not worth a file, so those pieces are passed over. */
bool checkpoint_save(checkpoint *c, size_t piece, const buffer *bytes, failure *why);
