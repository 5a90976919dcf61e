/* Where a jittered sample lies, for the host and the kernels alike. A pixel's n x n samples stand
 * on an uneven lattice, which each pixel shifts by its own amount. Rows and columns stay straight
 * within the pixel, so differences between its samples still give slopes. */
#ifndef ESCAPADE_JITTER_H
#define ESCAPADE_JITTER_H

/* The unit of a jitter offset, as a fraction of the distance between samples. An offset is always
 * less than that whole distance. */
#define JITTER_UNIT 0x1p-8f

/* The offset of a pixel's `index`th row or column of samples, from multiples of the golden
 * ratio. */
#define LATTICE_JITTER(index) ((((index)*158u + 49u) & 255u) * 3u >> 2)

/* A pixel's random number is JITTER_MIX() applied twice to JITTER_SEED(). */
#define JITTER_SEED(col, row) ((col)*0x9e3779b1u + (row)*0x85ebca77u + 1u)
#define JITTER_MIX(bits) (((bits) ^ (bits) >> 15) * 0x2c1b3c6du)

/* A sample's offset along `axis`, which is 0 or 1, is JITTER() - JITTER_MIDDLE. */
#define JITTER(index, random, axis) (LATTICE_JITTER(index) + ((random) >> (24 - 8 * (axis)) & 255u))
#define JITTER_MIDDLE 223

#endif
