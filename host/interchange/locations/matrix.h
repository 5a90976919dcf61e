/* Other programs' rotations and stretches, to and from our options. */
#pragma once

#include "interchange/reading.h"
#include "options/scene.h"

/* By rows. In a product, the right factor acts first. */
typedef struct {
    double a, b, c, d;
} matrix;

matrix matrix_product(matrix left, matrix right);
/* Anticlockwise. */
matrix rotation(double degrees);
/* By 2^amount along the direction `degrees`, and by its inverse across. */
matrix stretch(double amount, double degrees);

/* Sets the options for the matrix m, or for m F if `flips`, where F turns the picture over. */
bool set_matrix(reading *r, matrix m, bool flips);

/* A view as 2 / zoom times stretch(amount, stretch_degrees) rotation(degrees), times F if it flips.
 */
typedef struct {
    buffer zoom;
    double degrees, amount, stretch_degrees;
    bool flips;
} split_view;

split_view split_view_of(const scene *s);
