/* What the scalar definition and MPFR both make of a general formula's outputs. */
#pragma once

#include "abi/perturbed_abi.h"
#include "engine/reference/definition.h"
#include "engine/reference/statistics.h"

/* `count` is 0 for a pixel that is inside. */
static inline pixel_result general_result(channel_set channels, uint64_t count, orbit_notes notes,
                                          const float outputs[OUTPUT_COUNT],
                                          const orbit_statistics *statistics) {
    pixel_result result = {count, .channels[CHANNEL_index] = outputs[OUT_INDEX], .notes = notes};
    result.last_place = outputs[OUT_ROOT];
    if (!count && outputs[OUT_SHARE] != DOUBTFUL_SHARE)
        return result;
    result.offset = outputs[OUT_SHARE] - 1;
    result.channels[CHANNEL_root] = outputs[OUT_ROOT];
    result.channels[CHANNEL_far_offset] = result.offset;
    set_escape_channels(channels,
                        (escape_point){outputs[OUT_X], outputs[OUT_Y], 1, outputs[OUT_DISTANCE],
                                       outputs[OUT_RIGHTWARDS], outputs[OUT_UPWARDS]},
                        &result);
    blend_statistics(statistics, channels_from(channels, OF_ORBIT), outputs[OUT_SHARE], &result);
    return result;
}
