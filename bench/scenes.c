#include "scenes.h"

#include "base/text.h"

const named_scene named_scenes[] = {
    {"overview", "re=-0.75 im=0 radius=1.25 size=1000x1000 max-iter=1000", "f64", true},
    {"seahorse",
     "re=-0.743643887037151 im=0.131825904205330 radius=1e-6 size=1000x1000 max-iter=5000", "f64",
     true},
    {"filament",
     "re=-0.7436438870371587 im=0.1318259042053119 radius=1e-11 size=600x600 max-iter=20000", "f64",
     true},
    {"julia", "julia=-0.8,0.156 re=0 im=0 radius=1 size=1600x900 max-iter=2000", "f64", true},
    {"inside", "re=-0.3 im=0 radius=0.6 size=1000x1000 max-iter=2000", "f64", true},
    /* The article names no view. This one needs about its 2.8e9 iterations. */
    {"intfract", "bounds=-2,0.7,-1.27,1.27 size=640x400 max-iter=50000 bailout=2",
     "f32 f64 fixed32 fixed64", true},
    /* The MATLAB article's grid; it tests |z|^2 against 100. */
    {"matlab", "bounds=-2,0.5,-1.25,1.25 size=1000x1000 max-iter=1000 bailout=10", "f64", false},
    /* Long orbits that f32 still resolves. */
    {"valley", "re=-0.75 im=0.1 radius=0.1 size=400x400 max-iter=20000", "f32 f64", false},
    /* Deep locations, by their depth. */
    {"e14",
     "re=-1.759817130804847813610825010561798238 im=-0.012593310799749865383746631843264858 ra"
     "dius=2.0e-14 size=640x360 max-iter=4036",
     "deep", true},
    {"e50",
     "re=-0.049470029063104093751692226727353630118745712488224879318104940232642194 im=-0.674"
     "787575844675364011392053130597656334770706822403480697999794790994198 radius=2.0e-50 siz"
     "e=640x360 max-iter=263010",
     "deep", false},
    {"e113",
     "re=-1.4798157761324732607229845259787785469224072577404536968987851013986492074100229382"
     "02505173292820112273633130531592039146407834156096081 im=-0.0006391119326136172715213963"
     "2255671572957303918943984736047394936471220951961813321928573067036466151147195436388486"
     "1688193183412080232 radius=4.0e-114 size=640x360 max-iter=35494",
     "deep", false},
    {0},
};

const named_scene *find_named_scene(const char *name) {
    for (const named_scene *s = named_scenes; s->name; s++)
        if (same_word(s->name, name))
            return s;
    return NULL;
}
