#include "engine/launch/device_planes.h"

bool device_planes_allocate(device_planes *p, device *d, size_t pixels, channel_set channels,
                            failure *why) {
    *p = (device_planes){.device = d};
    TRY(p->samples = device_allocate(d, pixels * sizeof(sample), NULL, why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (has_channel(channels, c))
            TRY(p->channels[c] = device_allocate(d, pixels * sizeof(float), NULL, why));
    return true;
}

void device_planes_free(device_planes *p) {
    device_release(&p->samples);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        device_release(&p->channels[c]);
}

bool device_planes_write(const device_planes *to, size_t first, device_queue *q, planes from,
                         size_t pixels, failure *why) {
    TRY(queue_write_at(q, to->samples, first * sizeof(sample), from.samples,
                       pixels * sizeof(sample), why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (to->channels[c])
            TRY(queue_write_at(q, to->channels[c], first * sizeof(float), from.channels[c],
                               pixels * sizeof(float), why));
    return true;
}

bool device_planes_read(const device_planes *from, device_queue *q, planes to, size_t pixels,
                        failure *why) {
    TRY(queue_read(q, from->samples, to.samples, pixels * sizeof(sample), why));
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (from->channels[c])
            TRY(queue_read(q, from->channels[c], to.channels[c], pixels * sizeof(float), why));
    return true;
}
