/* The formulas that have names. A new one is just a row here, with N standing for --power. */
#pragma once

// clang-format off
#define FORMULAS(ROW) \
    ROW("mandelbrot",                 "z^N+c") \
    ROW("burning-ship",               "abs(z)^N+c") \
    ROW("tricorn",                    "conj(z)^N+c") \
    ROW("celtic",                     "absre(z^N)+c") \
    ROW("buffalo",                    "abs(z^N)+c") \
    ROW("perpendicular-mandelbrot",   "conj(absre(z))^N+c") \
    ROW("perpendicular-burning-ship", "conj(absim(z))^N+c") \
    ROW("perpendicular-celtic",       "absre(conj(absre(z))^N)+c") \
    ROW("perpendicular-buffalo",      "absre(conj(absim(z))^N)+c")
// clang-format on

/* The first three have a default view of their own, which programs rely on. */
enum { FORMULAS_WITH_A_VIEW = 3 };
