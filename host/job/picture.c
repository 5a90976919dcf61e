#include "job/picture.h"

#include "image/field_file.h"
#include "reference/compare.h"

#include <math.h>
#include <string.h>

void picture_cut(picture *p, size_t sources, bool for_gpu) {
    /* Large pieces keep a device full. Small ones lose less to an interruption, so a piece is at
     * most about a second's work, and they share out better. */
    const double pixels = (double)p->width * p->height;
    const double least = for_gpu ? 1 << 19 : 1 << 16;
    const double a_second = (for_gpu ? 4e11 : 2e10) / p->problem->max_iter;
    double piece = fmin(fmax(a_second, least), 1 << 20);
    if (sources > 1)
        piece = fmin(piece, pixels / (8.0 * (double)sources));
    const uint32_t most_rows = (uint32_t)fmax(piece / p->width, 1);
    p->piece_rows = (uint32_t)divide_up(p->height, divide_up(p->height, most_rows));
}

size_t picture_pieces(const picture *p) {
    return divide_up(p->height, p->piece_rows);
}

/* A picture of one piece takes its tone from that piece, and saves the probe. */
static bool needs_probe(const picture *p) {
    return p->look && look_needs_tone(p->look) && picture_pieces(p) > 1;
}

bool picture_probe(const picture *p, source *from, failure *why) {
    if (!needs_probe(p))
        return true;
    place lattice[MAX_LATTICE];
    const band b = {.pixels = tone_lattice(p->width, p->height, lattice), .list = lattice};
    field probed;
    const bool ok = field_allocate(&probed, b.pixels, p->problem->has_distance, why) &&
                    source_compute(from, &b, probed, 0, why);
    if (ok) {
        tone t;
        measure_tone(probed.samples, b.pixels, &t);
        look_set_tone(p->look, &t);
    }
    field_free(&probed);
    return ok;
}

/* Rows beyond a piece's own that its colours depend on. */
static uint32_t margin_of(const picture *p) {
    return p->look && p->look->relief > 0;
}

bool piece_maker_start(piece_maker *maker, const picture *p, source *from, failure *why) {
    *maker = (piece_maker){.picture = p, .source = from};
    const size_t pixels = (size_t)p->width * (p->piece_rows + 2 * margin_of(p));
    return field_allocate(&maker->scratch, pixels, p->problem->has_distance, why);
}

void piece_maker_free(piece_maker *maker) {
    field_free(&maker->scratch);
}

typedef struct {
    const look *look;
    field_rows rows;
    uint32_t first; /* the piece's own first row, among those */
} piece_rows;

static void paint_piece_row(const void *user, uint32_t row, rgb8 *out) {
    const piece_rows *piece = user;
    paint_row(piece->look, &piece->rows, piece->first + row, out);
}

bool make_piece(void *maker, size_t piece, buffer *out, failure *why) {
    const piece_maker *m = maker;
    const picture *p = m->picture;
    const uint32_t top = (uint32_t)piece * p->piece_rows,
                   rows = MIN(p->piece_rows, p->height - top);
    const uint32_t above = MIN(margin_of(p), top),
                   below = MIN(margin_of(p), p->height - top - rows);
    const band b = band_of_rows(p->width, top - above, above + rows + below);
    if (!source_compute_rows(m->source, &b, p->height, m->scratch, why) ||
        (p->verifies && !check_field(p->problem, &b, m->scratch, p->watcher, why)))
        return false;

    deflated_rows summary = {0};
    buffer_append(out, &summary, sizeof summary);
    if (p->look) {
        if (look_needs_tone(p->look) && !needs_probe(p)) {
            tone t;
            measure_tone_of_image(m->scratch.samples, p->width, p->height, &t);
            look_set_tone(p->look, &t);
        }
        const piece_rows painted = {
            p->look, {m->scratch, p->width, above + rows + below, p->height}, above};
        if (!deflate_rows(p->width, rows, paint_piece_row, &painted, out, &summary, why))
            return false;
        memcpy(out->data, &summary, sizeof summary);
    }
    if (p->wants_field)
        append_field_records(out, field_from(m->scratch, (size_t)above * p->width),
                             (size_t)rows * p->width);
    return true;
}
