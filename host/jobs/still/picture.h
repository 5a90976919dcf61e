/* A picture as tiles: runs of rows, each of which can be rendered and coloured on its own. */
#pragma once

#include "codecs/picture_file.h"
#include "engine/probe/device_set.h"
#include "jobs/schedule/scheduler.h"
#include "jobs/still/supersample.h"

/* While one thread colours and compresses a tile, the other keeps the device busy. */
enum { THREADS_A_DEVICE = 2 };

typedef struct {
    rectangle window; /* the part of the image to make; all of it if this is empty */
    look *look;       /* NULL if no colours are wanted */
    uint32_t aa;
    grid_choice fine_choice; /* for those samples, if they are not to choose for themselves */
    bool is_adaptive, jitters;
    uint32_t slope_height; /* and `is_radial`, as in a sampling */
    bool is_radial;
    bool is_in_parts; /* It will be rendered by rectangles that are not whole tiles. */
    picture_packing packing;
    bool wants_field;
    channel_set field_channels;
    bool verifies;
} picture_settings;

static inline bool wants_planes(const picture_settings *s) {
    return s->wants_field || (s->look && s->packing.format == FORMAT_EXR);
}

typedef struct tile_worker tile_worker;

typedef struct {
    const request *request;
    picture_settings settings;
    reporter *watcher;
    device_set coarse, fine; /* the second only for anti-aliasing */
    uint32_t tile_rows;
    bool normalises_itself; /* It is one tile, and so needs no probe. */
    mirrored_rows mirror;   /* with no pixels, unless it serves */
    tile_worker *tile_workers;
    worker *workers;
    size_t worker_count;
} picture;

/* Readies the devices, and cuts the picture up for `sharers` who will work on it beside them. `req`
 * must outlive it. Call picture_close() whether or not this succeeds. */
bool picture_open(picture *p, const request *req, const picture_settings *settings,
                  const device_choice *choice, orbit_store *store, size_t sharers,
                  reporter *watcher, failure *why);
void picture_close(picture *p);
/* The pixels that are the tile's own. */
rectangle picture_tile(const picture *p, size_t index);

bool picture_probe(const picture *p, normalisation *out, failure *why);
/* Suits the look to the whole image, if it needs that. */
bool picture_normalise(picture *p, bool is_shared, failure *why);

/* Makes `workers`, once `tile_rows` is final. `produce` is one of those in tile_bytes.h. */
bool picture_start_workers(picture *p, tile_producer *produce, size_t threads_a_device,
                           failure *why);

/* For the scheduler, once there are workers. */
tile_job picture_job(const picture *p, tile_consumer *consume, void *user);

/* A tile that has been rendered. It lasts until its worker renders another. */
typedef struct {
    const picture *picture;
    rectangle own, held; /* the second with the margin that its colours depend on */
    planes planes;       /* of `held` */
    rectangle painted;   /* which is `own` or more */
    const rgb8 *pixels;  /* of that; NULL if they are still to be painted */
} tile;

/* `own` is no wider than the window, and with its margin has no more pixels than a tile. */
bool render_rectangle(tile_worker *w, rectangle own, tile *out, tally *notes, failure *why);
bool render_tile(tile_worker *w, size_t index, tile *out, tally *notes, failure *why);
/* These take one of the tile's own rows. The first is a row_painter. */
void paint_tile_row(const void *rendered, uint32_t row, rgb8 *out);
planes tile_row_planes(const tile *t, uint32_t row);
