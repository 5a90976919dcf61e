#include "color/paint_kernel.h"

#include "base/text.h"

#include <stdlib.h>

enum { MOST_GROUP = 64 };

program_spec paint_program(void) {
    return (program_spec){
        {"color/paint.cl"}, "paint", .switches = {{"MOST_GROUP", MOST_GROUP}, {"NEEDS_FP64", 0}}};
}

bool paint_kernel_open(paint_kernel *k, device *d, size_t most_pixels, reporter *log,
                       failure *why) {
    const program_spec program = paint_program();
    *k = (paint_kernel){.device = d, .most_pixels = most_pixels};
    TRY(k->kernel = get_kernel(d, &program, log, why));
    if (k->kernel->max_group < MAX_AA)
        return FAIL(why, ESC_ERROR_MEMORY, "its work-groups are too small to hold a pixel");
    k->opening = d->openings;
    TRY(k->tables = device_allocate(d, sizeof(look_tables), NULL, why));
    TRY(k->pixels = device_allocate(d, most_pixels * sizeof *k->copy, NULL, why));
    k->copy = allocate(most_pixels, sizeof *k->copy, why);
    return k->copy;
}

void paint_kernel_close(paint_kernel *k) {
    device_release(&k->tables);
    device_release(&k->colors);
    device_release(&k->pixels);
    free(k->copy);
    *k = (paint_kernel){0};
}

static bool upload_look(paint_kernel *k, const look *l, failure *why) {
    const size_t colors = look_color_count(l);
    if (k->most_colors < colors) {
        device_release(&k->colors);
        k->most_colors = 0;
        TRY(k->colors = device_allocate(k->device, colors * sizeof *l->colors, NULL, why));
        k->most_colors = colors;
    }
    TRY(queue_write(k->device->queues, k->colors, l->colors, colors * sizeof *l->colors, why));
    return queue_write(k->device->queues, k->tables, &l->tables, sizeof l->tables, why);
}

static bool launch_painting(paint_kernel *k, const look *l, const device_planes *from,
                            const paint_area *a, failure *why) {
    const cl_mem *channels = from->channels;
    const uint32_t is_wide = channels[CHANNEL_upper_count] != NULL;
    cl_mem values = l->args.value_channel < CHANNEL_COUNT ? channels[l->args.value_channel] : NULL;
    cl_mem mixed = l->args.mix.channel < CHANNEL_COUNT ? channels[l->args.mix.channel] : NULL;
    const uint32_t has_far_offsets = l->args.takes_far_offsets && channels[CHANNEL_far_offset];
    const kernel_argument arguments[] = {
        {&l->args, sizeof l->args},
        {a, sizeof *a},
        {&is_wide, sizeof is_wide},
        {&has_far_offsets, sizeof has_far_offsets},
        {&k->tables, sizeof(cl_mem)},
        {&k->colors, sizeof(cl_mem)},
        {&from->samples, sizeof(cl_mem)},
        {&channels[CHANNEL_upper_count], sizeof(cl_mem)},
        {&channels[CHANNEL_far_offset], sizeof(cl_mem)},
        {&values, sizeof(cl_mem)},
        {&mixed, sizeof(cl_mem)},
        {&channels[CHANNEL_distance], sizeof(cl_mem)},
        {&channels[CHANNEL_direction], sizeof(cl_mem)},
        {&channels[CHANNEL_period], sizeof(cl_mem)},
        {&k->pixels, sizeof(cl_mem)},
    };
    const size_t group = MIN(k->kernel->max_group, MOST_GROUP);
    const launch painting = {.kernel = k->kernel->kernel,
                             .name = "colouring",
                             .arguments = arguments,
                             .argument_count = COUNT_OF(arguments),
                             .items = divide_up((size_t)a->columns * a->rows, group / a->n) * group,
                             .group = group,
                             .polls = !k->device->is_cpu};
    return queue_launch(k->device->queues, &painting, &(double){0}, why);
}

bool paint_on_device(paint_kernel *k, const look *l, const device_planes *from, const paint_area *a,
                     rgb8 *out, size_t stride, bool *has_escape, failure *why) {
    const size_t pixels = (size_t)a->columns * a->rows;
    assert(pixels <= k->most_pixels && look_pixel_size(l) == sizeof *out);
    if (k->opening != k->device->openings || !k->device->context)
        return FAIL(why, ESC_ERROR_DEVICE, "the device has been reset after a fault");
    TRY(upload_look(k, l, why));
    TRY(launch_painting(k, l, from, a, why));
    TRY(queue_read(k->device->queues, k->pixels, k->copy, pixels * sizeof *k->copy, why));
    uint32_t all_bits = 0;
    for (size_t row = 0; row < a->rows; row++) {
        const uint32_t *words = k->copy + row * a->columns;
        for (size_t col = 0; col < a->columns; col++) {
            out[row * stride + col] = (rgb8){(uint8_t)words[col], (uint8_t)(words[col] >> 8),
                                             (uint8_t)(words[col] >> 16)};
            all_bits |= words[col];
        }
    }
    *has_escape |= all_bits >= HAS_ESCAPED;
    return true;
}

bool check_colors(const look *l, const planes *from, const paint_area *a, const rgb8 *got,
                  size_t stride, failure *why) {
    const size_t pixels = (size_t)a->columns * a->rows;
    rgb8 *wanted = allocate(pixels, sizeof *wanted, why);
    TRY(wanted);
    paint_rows(l, from, a, wanted, a->columns);
    bool ok = true;
    for (size_t i = 0; ok && i < pixels; i++) {
        const rgb8 mine = got[i / a->columns * stride + i % a->columns], right = wanted[i];
        if (memcmp(&mine, &right, sizeof mine) != 0)
            ok = FAIL(why, ESC_ERROR_MISMATCH,
                      "a pixel is #%02x%02x%02x, but the reference paints it #%02x%02x%02x", mine.r,
                      mine.g, mine.b, right.r, right.g, right.b);
    }
    free(wanted);
    return ok;
}
