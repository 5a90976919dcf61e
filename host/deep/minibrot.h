/* Finding a small copy of the Mandelbrot set, which is how deep locations are found. */
#pragma once

#include "base/reporter.h"
#include "scene/scene.h"

/* Points `options` at the one of lowest period near the centre of `s`, and lets max-iter be auto.
 */
bool find_minibrot(const scene *s, esc_options *options, reporter *watcher, failure *why);
