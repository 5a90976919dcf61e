/* A picture as pieces: runs of rows, each of which can be made on its own. */
#pragma once

#include "image/png_rows.h"
#include "job/setup.h"
#include "job/tally.h"

typedef struct {
    const scene *scene;
    look *look; /* NULL if no colours are wanted */
    reporter *watcher;
    count_tally *tally;
    bool wants_field;

    /* From picture_open(): */
    uint32_t width, height, aa;
    bool verifies, is_adaptive;
    crew crew, fine_crew; /* the second only for anti-aliasing */
    uint32_t piece_rows;
    bool normalises_itself; /* It is one piece, and so needs no probe. */
} picture;

/* Readies the devices, and cuts the picture up for `sharers` who will work on it beside them. Call
 * picture_close() whether or not this succeeds. */
bool picture_open(picture *p, const device_choice *choice, orbit_store *store, size_t sharers,
                  failure *why);
void picture_close(picture *p);
size_t picture_pieces(const picture *p);
bool picture_probe(const picture *p, normalisation *t, failure *why);

/* One thread's means of making pieces, on one of the crew's devices. */
typedef struct {
    const picture *picture;
    size_t device;
    field scratch, fine_scratch;
    rgb8 *pixels;
} piece_maker;

bool piece_maker_start(piece_maker *m, const picture *p, size_t device_index, failure *why);
void piece_maker_free(piece_maker *m);
/* These two are a `worker`'s produce. The first gives a `deflated_rows`, its data, and then the
 * field records. The second gives plain rgb8. */
bool make_file_piece(void *maker, size_t piece, buffer *out, failure *why);
bool make_pixel_piece(void *maker, size_t piece, buffer *out, failure *why);
