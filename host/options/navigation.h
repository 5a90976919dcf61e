/* Moving a view about, at any depth. */
#pragma once

#include "options/scene.h"

/* See esc_navigate(). `s` is the scene that `options` describe. */
bool move_view(esc_options *options, const scene *s, const esc_move *move, failure *why);
/* Replaces the centre and radius, with as many digits as the radius calls for. */
bool set_view(esc_options *options, const mpfr_t re, const mpfr_t im, const mpfr_t radius,
              failure *why);
