/* A picture as pieces: runs of rows, each made into the bytes of its PNG and its field file. */
#pragma once

#include "image/look.h"
#include "image/png_rows.h"
#include "render/source.h"

typedef struct {
    const problem *problem;
    uint32_t width, height;
    look *look; /* NULL if no PNG is wanted */
    bool wants_field, verifies;
    uint32_t piece_rows;
    reporter *watcher;
} picture;

/* Sets `piece_rows`, for so many workers. */
void picture_cut(picture *p, size_t sources, bool for_gpu);
size_t picture_pieces(const picture *p);
/* Measures the tone, if the look needs that before the first piece. */
bool picture_probe(const picture *p, source *from, failure *why);

/* One thread's means of making pieces. */
typedef struct {
    const picture *picture;
    source *source;
    field scratch;
} piece_maker;

bool piece_maker_start(piece_maker *maker, const picture *p, source *from, failure *why);
/* A `worker`'s produce. The bytes are a `deflated_rows`, its data, and then the field records. */
bool make_piece(void *maker, size_t piece, buffer *out, failure *why);
void piece_maker_free(piece_maker *maker);
