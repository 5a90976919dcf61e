/* Mariani-Silver subdivision. A work-item takes a tile and iterates its border. If the whole border
 * has one count, it guesses that the interior has too. Otherwise it cuts the interior in four, and
 * does the same with each part. A guess misses whatever slips between two pixels of a border. */
#pragma escapade guesses
#pragma escapade scratch_per_item 128

#ifndef TILE
#define TILE 64
#endif
#define LEAST_SIDE 6 /* A box with a shorter side is iterated whole. */

typedef struct {
    uint corner, width, height; /* `corner` is the pixel at its top left. */
} box;

/* It is kept in the scratch buffer, which starts as zeros and lasts from launch to launch. */
typedef struct {
    uint depth;
    uint started; /* pixels of the top box's border */
    box stack[42];
} worker;

INLINE bool is_small(box b) {
    return min(b.width, b.height) < LEAST_SIDE;
}

INLINE uint border_length(box b) {
    return is_small(b) ? b.width * b.height : 2 * (b.width + b.height) - 4;
}

/* The top row, the bottom row, and then the two sides. */
INLINE uint border_pixel(box b, uint i, uint stride) {
    if (is_small(b) || i < b.width)
        return b.corner + i / b.width * stride + i % b.width;
    if (i < 2 * b.width)
        return b.corner + (b.height - 1) * stride + i - b.width;
    i -= 2 * b.width;
    return b.corner + (1 + i / 2) * stride + i % 2 * (b.width - 1);
}

INLINE bool take_tile(global worker *w, const job *j) {
    const uint2 size = band_size(j), tiles = (size + (uint)(TILE - 1)) / (uint)TILE;
    const uint tile = atomic_inc(&j->counters->cursor);
    if (tile >= tiles.x * tiles.y)
        return false;
    const uint left = tile % tiles.x * TILE, top = tile / tiles.x * TILE;
    w->stack[w->depth++] = (box){top * size.x + left, min(size.x - left, (uint)TILE), min(size.y - top, (uint)TILE)};
    return true;
}

/* For a box whose border is finished. */
INLINE void fill_or_divide(global worker *w, box b, uint stride, job *j) {
    const box in = {b.corner + stride + 1, b.width - 2, b.height - 2};
    bool is_flat = true;
    for (uint i = 1; is_flat && i < border_length(b); i++)
        is_flat = stored_count(border_pixel(b, i, stride), j) == stored_count(b.corner, j);
    for (uint row = 0; is_flat && row < in.height; row++)
        for (uint col = 0; col < in.width; col++)
            copy_result(in.corner + row * stride + col, b.corner, j);
    for (uint part = 0; !is_flat && part < 4; part++) {
        const uint left = part % 2 * (in.width / 2), top = part / 2 * (in.height / 2);
        w->stack[w->depth++] = (box){in.corner + top * stride + left, left ? in.width - left : in.width / 2, top ? in.height - top : in.height / 2};
    }
}

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    global worker *w = (global worker *)scratch_words(j) + item;
    const uint stride = band_size(j).x;
    orbits strip[VECTORS];
    if (j->launch.is_fresh)
        empty_strip(strip);
    else
        load_strip(strip, item, j);

    while (has_budget(j) && (w->depth || take_tile(w, j))) {
        const box b = w->stack[w->depth - 1];
        lane_set vacant = finish_lanes(strip, j);
        if (w->started == border_length(b) && count_lanes(vacant) == LANES) {
            w->depth--;
            w->started = 0;
            if (!is_small(b))
                fill_or_divide(w, b, stride, j);
            continue;
        }
        while (!is_empty(vacant) && w->started < border_length(b))
            start_lane(strip, pop_lane(&vacant), border_pixel(b, w->started++, stride), j);
        advance_by(strip, 64, j);
    }
    save_strip(strip, item, j);
}
