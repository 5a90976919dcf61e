/* A curve as a drawing, a table or music. */
#pragma once

#include "base/file.h"
#include "curve/curve.h"
#include "scene/options.h"

typedef bool curve_writer(const curve *c, const esc_options *options, output_file *file,
                          reporter *watcher, failure *why);

curve_writer write_curve_png, write_curve_svg, write_curve_csv, write_curve_midi, write_curve_wav;
