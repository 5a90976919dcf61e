/* Gathering speed, and losing it again. */
#pragma once

/* The share of the way that is gone at this share of the time. The speed rises along half a cosine
 * for the share `ease` of the time, which is at most a half, and falls likewise at the end. */
double eased(double time, double ease);
