/* The formulas that have names. A new one is just a row here, with N standing for --power.
 *
 * A row may give defaults for other options, the view among them. A step that needs a condition, or
 * a value of its own beside z, is written in Fractint's language, where it has c. */
#pragma once

#include "base/failure.h"

// clang-format off
#define FORMULAS(ROW) \
    ROW("mandelbrot",                 "z^N+c", "") \
    ROW("burning-ship",               "abs(z)^N+c", "") \
    ROW("tricorn",                    "conj(z)^N+c", "") \
    ROW("celtic",                     "absre(z^N)+c", "") \
    ROW("buffalo",                    "abs(z^N)+c", "") \
    ROW("perpendicular-mandelbrot",   "conj(absre(z))^N+c", "") \
    ROW("perpendicular-burning-ship", "conj(absim(z))^N+c", "") \
    ROW("perpendicular-celtic",       "absre(conj(absre(z))^N)+c", "") \
    ROW("perpendicular-buffalo",      "absre(conj(absim(z))^N)+c", "") \
    ROW("newton",    "z+((1/z)^(N-1)-z)/N",     "power=3 start=c converge=1e-4 bailout=1e18 re=0 radius=1.5") \
    ROW("nova",      "z-(z^N-1)/(N*z^(N-1))+c", "power=3 start=1 converge=1e-4 bailout=1e9 re=-0.35 radius=0.75") \
    ROW("magnet1",   "((z^2+c-1)/(2*z+c-2))^2", "converge=1e-4 bailout=100 re=1.3 radius=2.4") \
    ROW("magnet2",   "((z^3+3*(c-1)*z+(c-1)*(c-2))/(3*z^2+3*(c-2)*z+(c-1)*(c-2)+1))^2", \
                                                "converge=1e-4 bailout=100 re=1.1 radius=1.7") \
    ROW("phoenix",   "z^N+c+p*prev",            "param=p=-0.5 re=-0.6 radius=0.9") \
    ROW("lambda",    "c*z*(1-z)",               "start=0.5 re=1 radius=1.9") \
    ROW("spider",    "{k=c:z=z^N+k,k=k/2+z}",   "start=c re=-0.8 radius=1.35") \
    ROW("manowar",   "{w=z:t=z,z=z^N+w+c,w=t}", "start=c re=-0.25 radius=0.4") \
    ROW("barnsley1", "{if(z>=0),z=z-1,else,z=z+1,endif,z=z*c}",         "start=c bailout=2 re=0 radius=1.6") \
    ROW("barnsley2", "{if(imag(z*c)>=0),z=z-1,else,z=z+1,endif,z=z*c}", "start=c bailout=2 re=0 radius=1.6") \
    ROW("barnsley3", "{z=z*z-1+(z<=0)*real(z)*c}",                      "start=c bailout=2 re=0 radius=1.1")
// clang-format on

typedef struct {
    const char *name, *pattern;
    const char *defaults; /* as "name=value name=value" */
} named_formula;

enum { MAX_PATTERN_LENGTH = 96 };

/* NULL if no formula has this name. */
const named_formula *find_named_formula(const char *name);
/* Whether its default view is that of z^2 + c, which programs rely on for the first three. */
bool has_classic_view(const named_formula *named);
/* Returns `out`. */
const char *with_power(const char *pattern, uint32_t power, char out[MAX_PATTERN_LENGTH]);
