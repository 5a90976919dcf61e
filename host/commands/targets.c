#include "commands/targets.h"

#include "base/text.h"
#include "options/scene.h"

const char *plane_name(size_t index) {
    static const char *const first[] = {"rgb", "count", "offset"};
    if (index < COUNT_OF(first))
        return first[index];
    return index - COUNT_OF(first) < NAMED_CHANNELS ? channel_specs[index - COUNT_OF(first)].name
                                                    : NULL;
}

part find_part(const char *name) {
    size_t index = 0;
    while (plane_name(index) && !same_word(plane_name(index), name))
        index++;
    return (part)((int)index + PART_RGB);
}

bool field_has_plane(const esc_options *options, const char *name) {
    const part which = find_part(name);
    if (which == PART_RGB || which == NO_PART)
        return false;
    return which < 0 || (read_channels(options) >> which & 1U);
}

bool check_plane(const esc_plane *plane, failure *why) {
    if (!plane->channel || !plane->data)
        return REFUSE(why, "each plane needs a channel's name and memory to write to");
    const part which = find_part(plane->channel);
    if (which == NO_PART)
        return REFUSE(why, "there is no channel '%.60s'; esc_channel_at() lists them",
                      plane->channel);
    const esc_type usual = which == PART_RGB ? ESC_RGB8 : ESC_FLOAT32;
    if (which == PART_COUNT ? plane->type != ESC_UINT32 && plane->type != ESC_UINT64
                            : plane->type != usual)
        return REFUSE(why,
                      "the channel %s does not come in that type: rgb is ESC_RGB8, count is "
                      "ESC_UINT32 or ESC_UINT64, and the rest are ESC_FLOAT32",
                      plane->channel);
    return true;
}
