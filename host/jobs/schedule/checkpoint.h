/* A journal of finished tiles, beside the output, from which a killed job can carry on. */
#pragma once

#include "base/buffer.h"
#include "base/reporter.h"

#define CHECKPOINT_SUFFIX ".checkpoint"

typedef struct checkpoint checkpoint;

typedef struct {
    const char *output;       /* With NULL, nothing is kept. */
    uint64_t identity;        /* a hash of all that the tiles depend on */
    uint64_t former_identity; /* the hash that the first release gave the same job */
    /* The user asked to resume, so another job's checkpoint is an error. */
    bool insists;
    bool compresses;
} checkpoint_job;

/* What a checkpoint says of its job. */
typedef struct {
    uint32_t version;
    uint64_t identity;
    buffer description; /* empty in version 1 */
} checkpoint_label;

/* Reads the label of the checkpoint beside `output`, or of the one that was set aside with this
 * number if it is not 0. False if there is none. The caller frees the description. */
bool checkpoint_peek(const char *output, uint32_t number, checkpoint_label *label);
/* Whether `output`, which may be NULL, has one of any job. */
bool has_checkpoint(const char *output);

/* Carries on from the job's own checkpoint if there is one, and sets aside any other. `*layout`
 * says how the job is cut into tiles, and takes the checkpoint's value if one is resumed. */
checkpoint *checkpoint_open(const checkpoint_job *job, uint32_t *layout, reporter *log,
                            failure *why);
/* The buffer for the job's description, which the job must fill in before it saves a tile. */
buffer *checkpoint_description(checkpoint *c);
/* Whether the checkpoint has a file. If so, the job must sync its outputs before it counts as
 * finished. */
bool checkpoint_is_on_disk(checkpoint *c);
/* Makes an unfinished job keep its file, however little is in it. `c` may be NULL. */
void checkpoint_keep(checkpoint *c);
/* Keeps the file only if the job is unfinished and the file holds enough work to be worth
 * keeping. Returns whether it is kept. */
bool checkpoint_close(checkpoint *c, bool is_finished);

/* Any thread may call these four. */
bool checkpoint_has(checkpoint *c, size_t tile);
bool checkpoint_load(checkpoint *c, size_t tile, buffer *out, failure *why);
/* A job's first seconds are not worth a file, so tiles that finish that early are not saved. */
bool checkpoint_save(checkpoint *c, size_t tile, const buffer *bytes, failure *why);
/* Drops the tiles before this one from its file, which it must have, and gives it a new layout. */
bool checkpoint_forget(checkpoint *c, size_t first_tile, uint32_t layout, failure *why);
