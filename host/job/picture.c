#include "job/picture.h"

#include "base/system.h"
#include "image/field_file.h"
#include "job/supersample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Large pieces keep a device full. Small ones lose less to an interruption, so a piece is at most
 * about a second's work, and they share out better. */
static uint32_t rows_of_a_piece(const picture *p, size_t sharers) {
    const bool is_gpu = plan_items(engine_plan(source_engine(p->crew.sources[0]))) > 4096;
    const double least = is_gpu ? 1 << 19 : 1 << 16,
                 a_second = (is_gpu ? 4e11 : 2e10) / p->scene->max_iter;
    double pixels = fmin(fmax(a_second, least) / (p->aa * p->aa), 1 << 20);
    if (p->crew.count + sharers > 1)
        pixels =
            fmin(pixels, (double)p->width * p->height / (8.0 * (double)(p->crew.count + sharers)));
    const uint32_t most_rows = (uint32_t)fmax(pixels / p->width, 1);
    return (uint32_t)divide_up(p->height, divide_up(p->height, most_rows));
}

bool picture_open(picture *p, const device_choice *choice, orbit_store *store, size_t sharers,
                  failure *why) {
    const esc_options *options = &p->scene->options;
    p->width = p->scene->grid.width;
    p->height = p->scene->grid.height;
    p->aa = p->look ? option_integer(options, OPT_AA) : 1;
    p->verifies = option_is_on(options, OPT_VERIFY);
    /* Relief needs every sample's neighbours. */
    p->is_adaptive = p->aa > 1 && option_is_on(options, OPT_ADAPTIVE) && p->look->relief == 0;
    /* The finer grid goes first, so that its more precise orbit serves both. */
    const scene fine = scene_refined(p->scene, p->aa);
    if ((p->aa > 1 && !crew_assemble(&p->fine_crew, choice, &fine, store, p->watcher, why)) ||
        !crew_assemble(&p->crew, p->aa > 1 ? &p->fine_crew.hired : choice, p->scene, store,
                       p->watcher, why))
        return false;
    if (p->aa > 1 && p->crew.count != p->fine_crew.count)
        return false; /* with the cause that the missing device gave */
    p->piece_rows = rows_of_a_piece(p, sharers);
    return true;
}

void picture_close(picture *p) {
    crew_dismiss(&p->crew);
    crew_dismiss(&p->fine_crew);
}

size_t picture_pieces(const picture *p) {
    return divide_up(p->height, p->piece_rows);
}

bool picture_probe(const picture *p, normalisation *t, failure *why) {
    place lattice[MAX_LATTICE];
    const band b = {.pixels = probe_lattice(p->width, p->height, lattice), .list = lattice};
    field probed;
    bool ok = false;
    if (field_allocate(&probed, b.pixels, p->crew.problem.has_distance, why))
        for (size_t i = 0; !ok && i < p->crew.count && (!i || why->status == ESC_ERROR_DEVICE); i++)
            ok = source_compute(p->crew.sources[i], &b, probed, 0, why);
    if (ok)
        measure_normalisation(probed.samples, b.pixels, t);
    field_free(&probed);
    return ok;
}

/* Rows beyond a piece's own that its colours depend on. */
static uint32_t margin_of(const picture *p) {
    return p->look && (p->look->relief > 0 || p->is_adaptive);
}

bool piece_maker_start(piece_maker *m, const picture *p, size_t device_index, failure *why) {
    *m = (piece_maker){.picture = p, .device = device_index};
    const size_t pixels = (size_t)p->width * (p->piece_rows + 2 * margin_of(p));
    const bool has_distance = p->crew.problem.has_distance;
    return field_allocate(&m->scratch, pixels, has_distance, why) &&
           (p->aa == 1 || (field_allocate(&m->fine_scratch, TILE_SAMPLES, has_distance, why) &&
                           (m->pixels = allocate(pixels, sizeof *m->pixels, why))));
}

void piece_maker_free(piece_maker *m) {
    field_free(&m->scratch);
    field_free(&m->fine_scratch);
    free(m->pixels);
    m->pixels = NULL;
}

/* A piece's rows, and where their colours come from. */
typedef struct {
    const piece_maker *maker;
    uint32_t top, rows, above, below;
    field_rows samples;
    rgb8 *target;
} piece_rows;

static void paint_piece_row(const void *user, uint32_t row, rgb8 *out) {
    const piece_rows *piece = user;
    const picture *p = piece->maker->picture;
    if (p->aa > 1)
        memcpy(out, piece->maker->pixels + (size_t)(piece->above + row) * p->width,
               p->width * sizeof *out);
    else
        paint_row(p->look, &piece->samples, piece->above + row, out);
}

static bool smooth_out(const piece_rows *piece, failure *why) {
    const piece_maker *m = piece->maker;
    const picture *p = m->picture;
    const sampler s = {p->fine_crew.sources[m->device],
                       p->look,
                       p->aa,
                       p->width,
                       p->height,
                       m->fine_scratch,
                       p->tally,
                       p->verifies};
    rgb8 *own = m->pixels + (size_t)piece->above * p->width;
    if (!p->is_adaptive)
        return supersample_rows(&s, piece->top, piece->rows, own, why);
    paint_rows(p->look, &piece->samples, m->pixels);
    return supersample_edges(&s, piece->top, piece->rows, piece->above, piece->below, own, why);
}

static bool compute_piece(const piece_maker *m, size_t index, piece_rows *piece, failure *why) {
    const picture *p = m->picture;
    const uint32_t top = (uint32_t)index * p->piece_rows,
                   rows = MIN(p->piece_rows, p->height - top);
    const uint32_t above = MIN(margin_of(p), top),
                   below = MIN(margin_of(p), p->height - top - rows);
    const band b = band_of_rows(p->width, top - above, above + rows + below);
    *piece = (piece_rows){m,     top,   rows,
                          above, below, {m->scratch, p->width, above + rows + below, p->height, 1},
                          NULL};
    const bool is_all_fine = p->aa > 1 && !p->is_adaptive;
    source *coarse = p->crew.sources[m->device];
    if ((!is_all_fine || p->wants_field) &&
        (!source_compute_rows(coarse, &b, p->height, m->scratch, !is_all_fine, why) ||
         !tally_band(p->tally, p->verifies, coarse, &b, m->scratch, (size_t)rows * p->width, why)))
        return false;
    if (p->normalises_itself) {
        normalisation t;
        measure_image(m->scratch.samples, p->width, p->height, &t);
        look_normalise(p->look, &t);
    }
    return p->aa == 1 || smooth_out(piece, why);
}

bool make_file_piece(void *maker, size_t index, buffer *out, failure *why) {
    const piece_maker *m = maker;
    const picture *p = m->picture;
    piece_rows piece;
    deflated_rows summary = {0};
    buffer_append(out, &summary, sizeof summary);
    if (!buffer_is_whole(out, why) || !compute_piece(m, index, &piece, why) ||
        (p->look &&
         !deflate_rows(p->width, piece.rows, paint_piece_row, &piece, out, &summary, why)))
        return false;
    memcpy(out->data, &summary, sizeof summary);
    if (p->wants_field)
        append_field_records(out, field_from(m->scratch, (size_t)piece.above * p->width),
                             (size_t)piece.rows * p->width);
    return true;
}

static void paint_into_target(void *user, size_t row) {
    const piece_rows *piece = user;
    paint_piece_row(piece, (uint32_t)row, piece->target + row * piece->samples.width);
}

bool make_pixel_piece(void *maker, size_t index, buffer *out, failure *why) {
    piece_rows piece;
    if (!compute_piece(maker, index, &piece, why))
        return false;
    piece.target =
        (rgb8 *)buffer_extend(out, (size_t)piece.rows * piece.samples.width * sizeof(rgb8));
    if (piece.target)
        parallel_for(piece.rows, paint_into_target, &piece);
    return buffer_is_whole(out, why);
}
