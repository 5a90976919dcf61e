/* Takes a region of a deep view of a general formula through the view's attempts. */
#pragma once

#include "engine/launch/pipeline.h"

/* As pipeline_run(). Each attempt gets the pixels that the one before left in doubt, and the host
 * iterates the last of them in MPFR. The pipeline has no stages if there is no attempt. */
bool run_attempts(pipeline *p, const kernel_stage *common, const region *area, planes out,
                  double weight, failure *why);
