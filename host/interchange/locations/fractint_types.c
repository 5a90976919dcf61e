#include "interchange/locations/fractint_types.h"

#include "base/text.h"

#include <string.h>

#define PLANE "c=pixel,z=pixel+p1"
#define JULIA "c=p1,z=pixel"
#define FROM_P1 "c=pixel,z=p1"

#define BARNSLEY_1 "if(z>=0),z=z-1,else,z=z+1,endif,z=z*c"
#define BARNSLEY_2 "if(imag(z*c)>=0),z=z-1,else,z=z+1,endif,z=z*c"
#define BARNSLEY_3 "z=z*z-1+(z<=0)*real(z)*c"
#define MANOWAR "t=z,z=z*z+w+c,w=t"
#define MAGNET_1 "z=sqr((z*z+c-1)/(2*z+c-2))"
#define MAGNET_2 "q=(c-1)*(c-2),z=sqr((z*z*z+3*(c-1)*z+q)/(3*z*z+3*(c-2)*z+q+1))"
#define MAGNET_TEST "|z|<limit&&|z-1|>=0.000030517578125"
#define NEWTON "p=real(p1),w=z^(p-1),t=|w*z-1|,z=((p-1)*w*z+1)/(p*w)"
#define NEWTON_TEST "t>=0.3*pi/p"
#define COMPLEX_NEWTON "w=z^(p1-1),t=|w*z-p2|,z=((p1-1)*w*z+p2)/(p1*w)"
#define EITHER "if(|z|<real(p2)),z=fn1(z),else,z=fn2(z),endif,"
/* A hypercomplex number is two complex ones, on which every function acts apart. */
#define HYPERCOMPLEX "a=fn1(a)+c+k,b=fn1(b)+c-k,z=(a+b)/2"
#define HYPERCOMPLEX_TEST "(|a|+|b|)/2<=limit"
/* A quaternion is z, and w as its other two parts. */
#define QUATERNION "t=|z|+|w|,w=2*real(z)*w+k,z=z*z-t+|z|+c"
/* These two are filled in by write_fractint_type(). */
#define PHOENIX_TERMS "t=z,z=POWERS+k*w,w=t"
#define BEFORE_STEP "t=STRIP,if(t),z=c*fn1(z),endif"

// clang-format off
static const fractint_type types[] = {
    {"mandel",         PLANE, "z=z*z+c", NULL, "", 4, -0.5, 1.5, true, false, 2, 1},
    {"julia",          JULIA, "z=z*z+c", NULL, "0.3/0.6", 4, 0, 1.5, true, true, 2, 1},
    {"mandel4",        PLANE, "z=z^4+c", NULL, "", 4, 0, 1.5, true, false, 4, 1},
    {"julia4",         JULIA, "z=z^4+c", NULL, "0.6/0.55", 4, 0, 1.5, true, true, 4, 0},
    {"manzpower",      PLANE, "z=z^p2+c", NULL, "0/0/2", 4, 0, 1.5, true, false, 0, 1},
    {"julzpower",      JULIA, "z=z^p2+c", NULL, "0.3/0.6/2", 4, 0, 1.5, true, true, 0, 0},
#define TYPE(name, start, step, test, parameters, limit, re, radius) \
    {name, start, step, test, parameters, limit, re, radius, false, false, 0, 0}
    TYPE("manzzpwr",       PLANE, "z=z^z+z^p2+c", NULL, "0/0/2", 4, -0.5, 1.5),
    TYPE("julzzpwr",       JULIA, "z=z^z+z^p2+c", NULL, "-0.3/0.3/2", 4, 0, 1.5),
    TYPE("mandellambda",   "c=pixel,z=0.5+p1", "z=c*z*(1-z)", NULL, "", 4, 1, 3),
    TYPE("lambda",         JULIA, "z=c*z*(1-z)", NULL, "0.85/0.6", 4, 0.5, 1.5),
    TYPE("barnsleym1",     PLANE, BARNSLEY_1, NULL, "", 4, 0, 1.5),
    TYPE("barnsleyj1",     JULIA, BARNSLEY_1, NULL, "0.6/1.1", 4, 0, 1.5),
    TYPE("barnsleym2",     PLANE, BARNSLEY_2, NULL, "", 4, 0, 1.5),
    TYPE("barnsleyj2",     JULIA, BARNSLEY_2, NULL, "0.6/1.1", 4, 0, 1.5),
    TYPE("barnsleym3",     PLANE, BARNSLEY_3, NULL, "", 4, 0, 1.5),
    TYPE("barnsleyj3",     JULIA, BARNSLEY_3, NULL, "0.1/0.36", 4, 0, 1.5),
    TYPE("spider",         "c=z=pixel+p1", "z=z*z+c,c=c/2+z", NULL, "", 4, -0.5, 1.5),
    TYPE("manowar",        PLANE ",w=z", MANOWAR, NULL, "", 4, -0.5, 1.5),
    TYPE("manowarj",       JULIA ",w=z", MANOWAR, NULL, "", 4, -0.5, 1.5),
    TYPE("tetrate",        PLANE, "z=c^z", NULL, "", 4, 0, 1.5),
    TYPE("magnet1m",       FROM_P1, MAGNET_1, MAGNET_TEST, "", 100, 0, 3),
    TYPE("magnet1j",       JULIA, MAGNET_1, MAGNET_TEST, "", 100, 0, 6),
    TYPE("magnet2m",       FROM_P1, MAGNET_2, MAGNET_TEST, "", 100, 1.1, 1.95),
    TYPE("magnet2j",       JULIA, MAGNET_2, MAGNET_TEST, "", 100, 0, 6),
    TYPE("mandphoenix",    "c=real(pixel),k=imag(pixel),z=pixel+p1", PHOENIX_TERMS, NULL, "", 4, -0.5, 1.5),
    TYPE("phoenix",        "c=real(p1),k=imag(p1),z=pixel", PHOENIX_TERMS, NULL, "0.56667/-0.5", 4, 0, 1.5),
    TYPE("mandphoenixclx", PLANE ",k=p2", PHOENIX_TERMS, NULL, "0/0/0.5", 4, -0.5, 1.5),
    TYPE("phoenixcplx",    JULIA ",k=p2", PHOENIX_TERMS, NULL, "0.2/0/0.3", 4, 0, 1.5),
    TYPE("newton",         "z=pixel", NEWTON, NEWTON_TEST, "3", 4, 0, 1.5),
    TYPE("newtbasin",      "z=pixel", NEWTON, NEWTON_TEST, "3", 4, 0, 1.5),
    TYPE("complexnewton",  "z=pixel", COMPLEX_NEWTON, "t>=0.001", "3/0/1", 4, 0, 1.5),
    TYPE("complexbasin",   "z=pixel", COMPLEX_NEWTON, "t>=0.001", "3/0/1", 4, 0, 1.5),
    TYPE("halley",         "z=pixel,a=real(p1),r=imag(p1)+flip(imag(p2))",
         "t=|z|,w=z^(a-1),f=z*(w*z-1),d=(a+1)*w*z-1,z=z-r*f/(d-a*(a+1)*w*f/(2*d))", "abs(|z|-t)>=real(p2)", "6/1/0.0001", 4, 0, 1.5),
    TYPE("mandelfn",       PLANE, BEFORE_STEP, "t", "", 64, 0, 6),
    TYPE("lambdafn",       JULIA, BEFORE_STEP, "t", "1/0.4", 64, 0, 3),
    TYPE("manfn+zsqrd",    PLANE, "z=fn1(z)+z*z+c", NULL, "", 4, -0.5, 1.5),
    TYPE("julfn+zsqrd",    JULIA, "z=fn1(z)+z*z+c", NULL, "-0.5/0.5", 4, 0, 1.5),
    TYPE("manfn+exp",      PLANE, "z=fn1(z)+exp(z)+c", NULL, "", 4, 0, 6),
    TYPE("julfn+exp",      JULIA, "z=fn1(z)+exp(z)+c", NULL, "", 4, 0, 3),
    TYPE("mandel(fn||fn)", PLANE, EITHER "z=z+c", NULL, "0/0/0.5", 64, 0, 3),
    TYPE("julia(fn||fn)",  JULIA, EITHER "z=z+c", NULL, "0/0/8", 64, 0, 3),
    TYPE("manlam(fn||fn)", PLANE, EITHER "z=z*c", NULL, "0/0/10", 64, 0, 3),
    TYPE("lambda(fn||fn)", JULIA, EITHER "z=z*c", NULL, "1/0.1/1", 64, 0, 3),
    TYPE("fn(z*z)",        "z=pixel", "z=fn1(z*z)", NULL, "", 4, 0, 3),
    TYPE("fn+fn",          "z=pixel", "z=p1*fn1(z)+p2*fn2(z)", NULL, "1/0/1", 64, 0, 3),
    TYPE("fn*fn",          "z=pixel", "z=fn1(z)*fn2(z)", NULL, "", 64, 0, 3),
    TYPE("fn*z+z",         "z=pixel", "z=p1*fn1(z)*z+p2*z", NULL, "1/0/1", 64, 0, 3),
    TYPE("sqr(fn)",        "z=pixel", "z=sqr(fn1(z))", NULL, "", 64, 0, 3),
    TYPE("sqr(1/fn)",      "z=pixel", "z=sqr(1/fn1(z))", NULL, "", 64, 0, 3),
    TYPE("fn(z)+fn(pix)",  "z=pixel+p1,c=p2*fn2(pixel)", "z=fn1(z)+c", NULL, "0/0/1", 64, 0, 2.7),
    TYPE("marksmandel",    PLANE ",k=z^(real(p2)-1)", "z=k*z*z+c", NULL, "0/0/1", 4, 0, 1.5),
    TYPE("marksjulia",     JULIA ",k=c^(real(p2)-1)", "z=k*z*z+c", NULL, "0.1/0.9/1", 4, 0, 1.5),
    TYPE("cmplxmarksmand", PLANE ",k=c^(p2-1)", "z=k*z*z+c", NULL, "0/0/1", 4, 0, 1.5),
    TYPE("cmplxmarksjul",  JULIA ",k=c^(p2-1)", "z=k*z*z+c", NULL, "0.3/0.6/1", 4, 0, 1.5),
    TYPE("marksmandelpwr", PLANE ",k=z^(z-1)", "z=k*fn1(z)+c", NULL, "", 4, -0.5, 1.5),
    TYPE("dividebrot5",    "z=0,a=real(p1),b=imag(p1)+1e-20", "z=z*z/(z^(2-a)+b)+pixel", NULL, "2", 16, -0.5, 1.5),
    TYPE("hypercomplex",   "c=pixel,k=(0,1)*p2,a=b=0", HYPERCOMPLEX, HYPERCOMPLEX_TEST, "", 64, 0, 1.5),
    TYPE("hypercomplexj",  "c=p1,k=(0,1)*p2,a=pixel+(0,1)*p3,b=pixel-(0,1)*p3", HYPERCOMPLEX, HYPERCOMPLEX_TEST, "-0.745/0/0.113/0.05", 64, 0, 1.5),
    TYPE("quat",           "c=pixel,k=p2,z=w=0", QUATERNION, "t<=limit", "", 64, 0, 1.5),
    TYPE("quatjul",        "c=p1,k=p2,z=pixel,w=p3", QUATERNION, "t<=limit", "-0.745/0/0.113/0.05", 64, 0, 1.5),
};
// clang-format on

const fractint_type *find_fractint_type(span name) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (span_is(name, types[i].name))
            return &types[i];
    return NULL;
}

static const char *usual_test(span name) {
    static const char *const tests[][2] = {
        {"mod", "|z|<limit"},
        {"real", "|real(z)|<limit"},
        {"imag", "|imag(z)|<limit"},
        {"or", "|real(z)|<limit&&|imag(z)|<limit"},
        {"and", "(|real(z)|<limit)||(|imag(z)|<limit)"},
        {"manh", "|abs(real(z))+abs(imag(z))|<limit"},
        {"manr", "|real(z)+imag(z)|<limit"},
    };
    for (size_t i = 0; i < COUNT_OF(tests); i++)
        if (!name.length || span_is(name, tests[i][0]))
            return tests[i][1];
    return NULL;
}

/* The strip in which c fn(z) goes on. */
static const char *strip_test(const fractint_type *type, span function) {
    if (!function.length || span_is(function, "sin") || span_is(function, "cosxx") ||
        (span_is(function, "cos") && same_word(type->name, "lambdafn")))
        return "|imag(z)|<limit";
    if (span_is(function, "sinh") || span_is(function, "cosh"))
        return "|real(z)|<limit";
    return span_is(function, "exp") ? "abs(real(z))<8&&abs(imag(z))<1000"
                                    : "|real(z)|<limit&&|imag(z)|<limit";
}

static void write_phoenix_powers(double degree, buffer *out) {
    if (degree >= 2 || degree <= -3)
        buffer_printf(out, "z^%.0f+c*z^%.0f", fabs(degree), fabs(degree) - (degree > 0 ? 1 : 2));
    else
        buffer_printf(out, "z*z+c");
}

bool write_fractint_type(const fractint_type *type, const type_choices *choices, buffer *out) {
    const char *test = type->test ? type->test : usual_test(choices->bailout_test);
    const char *blank = strpbrk(type->step, "PS"),
               *rest = blank ? blank + strspn(blank, "POWERSTI") : "";
    TRY(test);
    buffer_printf(out, "%.*s{limit=%.15g,%s:%.*s", (int)strcspn(type->name, "("), type->name,
                  choices->limit, type->start, (int)strcspn(type->step, "PS"), type->step);
    if (blank && starts_with(blank, "POWERS"))
        write_phoenix_powers(choices->degree, out);
    else if (blank)
        buffer_printf(out, "%s", strip_test(type, choices->function));
    buffer_printf(out, "%s,%s}", rest, test);
    return true;
}
