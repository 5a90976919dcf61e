/* A picture's tiles as bytes, which can go to a checkpoint or another rank. Each is the tile's
 * colours and then its field records, as far as the picture wants them. */
#pragma once

#include "jobs/still/picture.h"

/* The colours are a `packed_rows` and its data. This layout is part of the checkpoint format. */
tile_producer produce_packed_tile;
/* The colours are plain rgb8. */
tile_producer produce_plain_tile;
