#include "jobs/video/easing.h"

#include <math.h>

/* The full speed is 1. */
static double way_gone(double time, double ease) {
    if (time >= ease)
        return time - ease / 2;
    return (time - ease / M_PI * sin(M_PI * time / ease)) / 2;
}

double eased(double time, double ease) {
    const double whole = 1 - ease;
    return (time < 0.5 ? way_gone(time, ease) : whole - way_gone(1 - time, ease)) / whole;
}
