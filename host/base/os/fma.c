/* fma() and fmaf() for the release archives. Every count rests on them, but MinGW's round twice,
 * and so does the fmaf() of the cross-compiler's own runtime. These definitions take their place.
 */
#include "base/os/processor.h"

#if defined(__x86_64__) && (defined(_WIN32) || defined(ESCAPADE_RELEASE))
#include <math.h>
#include <mpfr.h>

__attribute__((target("fma"))) static double in_hardware(double a, double b, double c) {
    __asm__("vfmadd213sd %2, %1, %0" : "+x"(a) : "x"(b), "x"(c));
    return a;
}

__attribute__((target("fma"))) static float floats_in_hardware(float a, float b, float c) {
    __asm__("vfmadd213ss %2, %1, %0" : "+x"(a) : "x"(b), "x"(c));
    return a;
}

/* Rounds to odd, so that rounding `sum` again to a double or a float is as good as rounding once.
 */
static void in_software(mpfr_t sum, double a, double b, double c) {
    MPFR_DECL_INIT(x, 53);
    MPFR_DECL_INIT(y, 53);
    MPFR_DECL_INIT(z, 53);
    mpfr_set_d(x, a, MPFR_RNDN);
    mpfr_set_d(y, b, MPFR_RNDN);
    mpfr_set_d(z, c, MPFR_RNDN);
    const bool is_exact = !mpfr_fma(sum, x, y, z, MPFR_RNDZ);
    if (!is_exact && mpfr_min_prec(sum) < mpfr_get_prec(sum))
        (mpfr_signbit(sum) ? mpfr_nextbelow : mpfr_nextabove)(sum);
}

double fma(double a, double b, double c) {
    if (has_fma())
        return in_hardware(a, b, c);
    MPFR_DECL_INIT(sum, 64);
    in_software(sum, a, b, c);
    return mpfr_get_d(sum, MPFR_RNDN);
}

float fmaf(float a, float b, float c) {
    if (has_fma())
        return floats_in_hardware(a, b, c);
    MPFR_DECL_INIT(sum, 64);
    in_software(sum, a, b, c);
    return mpfr_get_flt(sum, MPFR_RNDN);
}
#endif
