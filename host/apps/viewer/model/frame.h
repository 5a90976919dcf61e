/* A picture for the screen. */
#pragma once

#include <stdint.h>

/* A draft has half the width and height of its view. */
typedef enum { PASS_COARSE, PASS_DRAFT, PASS_FULL, PASS_FINAL } frame_pass;

typedef struct {
    uint32_t width, height;
    uint32_t *pixels; /* 0xffRRGGBB */
    uint64_t serial;  /* of the request that it answers */
    frame_pass pass;
    uint64_t max_iter;
    double seconds; /* that the last full pass took */
    char engine[384];
    char *mapping; /* its value for "color-mapping", or NULL */
} frame;

/* Frames are counted references. */
frame *frame_from_rgb(const uint8_t *rgb, uint32_t width, uint32_t height);
frame *frame_acquire(frame *f);
void frame_release(void *f);

/* Three bytes a pixel, each the mean of its part of the frame. The caller frees them. */
uint8_t *frame_to_rgb(const frame *f, uint32_t width, uint32_t height);
