/* A curve as a drawing, a table or music. */
#pragma once

#include "base/os/file.h"
#include "jobs/curve/curve.h"

typedef enum {
    SCALE_PENTATONIC,
    SCALE_MAJOR,
    SCALE_MINOR,
    SCALE_BLUES,
    SCALE_CHROMATIC
} music_scale;

typedef struct {
    uint32_t width, height;
    music_scale scale;
    uint32_t most_notes;
    double tempo; /* beats a minute */
} curve_style;

typedef bool curve_writer(const curve *c, const curve_style *style, output_file *file,
                          reporter *watcher, failure *why);

curve_writer write_curve_png, write_curve_svg, write_curve_csv, write_curve_midi, write_curve_wav;
