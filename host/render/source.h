/* An engine that several threads share, and that copies rows from their mirror images if it can. */
#pragma once

#include "render/engine.h"

typedef struct source source;

/* Takes over `e`, even on failure. */
source *source_create(engine *e, failure *why);
void source_destroy(source *s);
engine *source_engine(const source *s);

bool source_compute(source *s, const band *b, field out, double weight, failure *why);
/* The same, for whole rows of an image of `height` rows. */
bool source_compute_rows(source *s, const band *b, uint32_t height, field out, double weight,
                         failure *why);
